"""The commands of the language: each one's grammar and the builder of its node."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from discrim_cli.syntax import other_commands
from discrim_cli.syntax.tokens import SHORTEST_ABBREVIATION, abbreviates


class Syntax(NamedTuple):
    grammar: str  # a file in grammar/
    start: str  # its rule for what follows the command's name
    builder: str  # module:class within this package, imported on first use
    takes_bare_text: bool = False


def _family(module: str, builder: str, starts: dict[str, str]) -> dict[str, Syntax]:
    """Commands whose grammar and builder share a file name."""
    return {name: Syntax(module, start, f"{module}:{builder}") for name, start in starts.items()}


def _own_rules(*names: str) -> dict[str, str]:
    return {name: name.lower().replace(" ", "_") for name in names}


_DISCRIMINANT = Syntax("discriminant", "discriminant", "discriminant.builder:DiscriminantBuilder")

CREATE_DUMMIES = "SPSSINC CREATE DUMMIES"
END_REPEAT = "END REPEAT"
DIRECTIVES = {
    name: Syntax("job", name.lower().replace(" ", "_"), "directives:DirectiveBuilder")
    for name in ("CD", "DO REPEAT", END_REPEAT, "FILE HANDLE", "INCLUDE", "INSERT")
}
ANALYSES = {"DISCRIMINANT": _DISCRIMINANT, "DSCRIMINANT": _DISCRIMINANT}

COMMANDS = {
    **ANALYSES,
    **DIRECTIVES,
    "MATRIX DATA": Syntax("matrix_data", "matrix_data", "matrix_data:MatrixDataBuilder"),
    "DATA LIST": Syntax("data_list", "data_list", "data_list:DataListBuilder"),
    "GET": Syntax("files", "get", "get:GetBuilder"),
    "GET DATA": Syntax("files", "get_data", "get_data:GetDataBuilder"),
    "GET SAS": Syntax("files", "get_sas", "get:GetBuilder"),
    "GET STATA": Syntax("files", "get_stata", "get:GetBuilder"),
    "IMPORT": Syntax("files", "import_portable", "get:GetBuilder"),
    "NEW FILE": Syntax("files", "new_file", "get:GetBuilder"),
    "SAVE": Syntax("files", "save", "save:SaveBuilder"),
    "SAVE TRANSLATE": Syntax("files", "save_translate", "save:SaveBuilder"),
    "XSAVE": Syntax("files", "save", "save:XSaveBuilder"),
    **_family(
        "dictionary",
        "DictionaryBuilder",
        _own_rules(
            *("ADD VALUE LABELS", "MISSING VALUES", "VALUE LABELS", "VARIABLE LABELS"),
            *("VARIABLE ALIGNMENT", "VARIABLE LEVEL", "VARIABLE ROLE", "VARIABLE WIDTH"),
            *("FILTER", "SPLIT FILE", "WEIGHT"),
        ),
    ),
    **_family(
        "variables",
        "VariablesBuilder",
        _own_rules("NUMERIC", "STRING", "LEAVE", "FORMATS", "WRITE FORMATS", "ALTER TYPE")
        | _own_rules("DELETE VARIABLES", "RENAME VARIABLES")
        | {"PRINT FORMATS": "formats"},
    ),
    **_family(
        "transformations",
        "TransformationBuilder",
        _own_rules("COMPUTE", "DO IF", "ELSE IF", "END IF", "EXECUTE", "TEMPORARY")
        | _own_rules("N OF CASES", "SAMPLE", "SELECT IF", "USE")
        | {"IF": "compute_if", "ELSE": "otherwise"},
    ),
    **_family(
        "loops", "LoopBuilder", _own_rules("LOOP", "END LOOP", "VECTOR") | {"BREAK": "break_loop"}
    ),
    **_family("merging", "MergeBuilder", _own_rules("ADD FILES", "MATCH FILES")),
    **_family("aggregation", "AggregateBuilder", _own_rules("AGGREGATE")),
    **_family("restructuring", "RestructureBuilder", _own_rules("CASESTOVARS", "VARSTOCASES")),
    **_family("shifts", "ShiftBuilder", _own_rules("SHIFT VALUES")),
    **_family("dummies", "DummiesBuilder", {CREATE_DUMMIES: "create_dummies"}),
    **_family("recode", "RecodeBuilder", _own_rules("COUNT", "RECODE")),
    **_family(
        "procedures",
        "ProcedureBuilder",
        _own_rules("AUTORECODE", "DESCRIPTIVES", "RANK", "SORT CASES"),
    ),
    **_family(
        "settings",
        "SettingsBuilder",
        _own_rules("DATASET ACTIVATE", "DATASET CLOSE", "DATASET COPY", "DATASET DECLARE")
        | _own_rules("DATASET NAME", "SET", "PRESERVE", "RESTORE"),
    ),
    "SUBTITLE": Syntax("dictionary", "subtitle", "dictionary:DictionaryBuilder", True),
    "TITLE": Syntax("dictionary", "title", "dictionary:DictionaryBuilder", True),
}

# These have no grammar.
BEGIN_DATA = "BEGIN DATA"
DEFINE = "DEFINE"
FINISH = "FINISH"
OLD_SUBCOMMANDS = ("STATISTICS", "OPTIONS")

NAMES = (*COMMANDS, BEGIN_DATA, DEFINE, FINISH)
ALL_NAMES = (*NAMES, *OLD_SUBCOMMANDS, *other_commands.NAMES)


def command_named(words: Sequence[str]) -> str | None:
    """The command whose name, whole or abbreviated, the words begin with.

    The name of most words wins, then a supported command, then one spelled in full.
    """
    matches = [
        name
        for name in _names_by_start().get(words[0][:SHORTEST_ABBREVIATION].upper(), [])
        if len(words) >= len(words_of(name)) and all(map(abbreviates, words, words_of(name)))
    ]
    return max(
        matches,
        key=lambda name: (len(words_of(name)), name in NAMES, name == words[0].upper()),
        default=None,
    )


def name_opening(code: str, names: Iterable[str]) -> str | None:
    """The longest of the names that stands in full at the very start of a line."""
    opening = f"{code.upper().rstrip().removesuffix('.')} "
    return max((name for name in names if opening.startswith(f"{name} ")), key=len, default=None)


def words_of(name: str) -> list[str]:
    """A name as the lexicon cuts it: T-TEST is three tokens."""
    return re.findall(r"[0-9]+|[A-Z]+|-", name)


@cache
def _names_by_start() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in ALL_NAMES:
        names.setdefault(words_of(name)[0][:SHORTEST_ABBREVIATION], []).append(name)
    return names


def start_rules(grammar: str) -> tuple[str, ...]:
    return tuple(sorted({each.start for each in COMMANDS.values() if each.grammar == grammar}))
