"""Reads parsed JSON as the types and shapes expected, and says where it is otherwise."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from discrim_cli.data.dictionary import UserMissing, Value
from discrim_cli.engine.arrays import Indices, Matrix


class Damaged(Exception):
    """Its one argument is a lower-case clause."""


class JsonField(NamedTuple):
    value: Any
    path: str = ""

    def require(self, condition: object, wanted: str) -> None:
        if not condition:
            raise Damaged(f"{self.path} must be {wanted}")

    def get(self, key: str) -> JsonField:
        self.require(isinstance(self.value, dict), "an object")
        path = f"{self.path}.{key}".lstrip(".")
        if key not in self.value:
            raise Damaged(f"{path} is missing")
        return JsonField(self.value[key], path)

    def optional(self, key: str) -> JsonField | None:
        """None for a field that is absent or null."""
        self.require(isinstance(self.value, dict), "an object")
        return None if self.value.get(key) is None else self.get(key)

    def items(self, length: int | None = None) -> list[JsonField]:
        self.require(isinstance(self.value, list), "a list")
        self.require(length in (None, len(self.value)), f"a list of {length}")
        return [JsonField(value, f"{self.path}[{place}]") for place, value in enumerate(self.value)]

    def text(self) -> str:
        self.require(isinstance(self.value, str), "text")
        # JSON can spell half of a surrogate pair, which no file can hold.
        self.require(self.value.encode(errors="replace").decode() == self.value, "valid Unicode")
        return str(self.value)

    def flag(self) -> bool:
        self.require(isinstance(self.value, bool), "true or false")
        return bool(self.value)

    def number(self, low: float = -math.inf, high: float = math.inf) -> float:
        self.require(isinstance(self.value, float) and math.isfinite(self.value), "a finite number")
        self.require(self.value >= low, f"at least {low:g}")
        self.require(self.value <= high, f"at most {high:g}")
        return float(self.value)

    def positive(self) -> float:
        self.require(self.number() > 0, "above zero")
        return float(self.value)

    def datum(self, is_text: bool) -> Value:
        return self.text() if is_text else self.number()

    def missing(self, is_text: bool) -> UserMissing:
        """From the two fields that `missing_fields` writes."""

        def closed(ends: JsonField) -> tuple[float, float]:
            low, high = ends.items(2)
            least = -math.inf if low.value is None else low.number()
            return least, math.inf if high.value is None else high.number(least)

        values = tuple(each.datum(is_text) for each in self.get("missing_values").items())
        ranges = tuple(map(closed, self.get("missing_ranges").items()))
        self.get("missing_ranges").require(not (is_text and ranges), "empty for text")
        return UserMissing(values, ranges)

    def array(self, *shape: int | None) -> Matrix:
        """None stands for any length but zero."""
        sizes = " by ".join("n" if size is None else str(size) for size in shape)
        wanted = f"a {'list' if len(shape) == 1 else 'table'} of {sizes} finite numbers"
        rows = [self.value] if len(shape) == 1 else self.value
        self.require(isinstance(rows, list) and set(map(type, rows)) == {list}, wanted)
        self.require(len(set(map(len, rows))) == 1, wanted)
        self.require({type(cell) for row in rows for cell in row} == {float}, wanted)
        array = np.array(self.value, dtype=float)
        fits = all(size in (None, found) for size, found in zip(shape, array.shape))
        self.require(fits and np.isfinite(array).all(), wanted)
        return array

    def indices(self, count: int, length: int | None = None) -> Indices:
        array = self.array(length)
        self.require(np.isin(array, np.arange(count)).all(), f"whole numbers from 0 to {count - 1}")
        return array.astype(np.intp)


def missing_fields(missing: UserMissing) -> dict[str, Any]:
    return {
        "missing_values": [value for value in missing.values if is_storable(value)],
        "missing_ranges": [
            [end if math.isfinite(end) else None for end in ends] for ends in missing.ranges
        ],
    }


def is_storable(value: Value) -> bool:
    return isinstance(value, str) or math.isfinite(value)
