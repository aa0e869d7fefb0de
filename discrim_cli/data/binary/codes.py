"""The values that a file's dictionary names: labelled, missing or put in order."""

from __future__ import annotations

import math

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.data.numerals import Notation, numeral


def as_held(code: Value, variable: Variable) -> Value | None:
    """A code in the type of its column, which the job may have changed."""
    if variable.is_text:
        return code.strip() if isinstance(code, str) else numeral(code)
    number = Notation().read(code)[0] if isinstance(code, str) else float(code)
    return None if math.isnan(number) else number
