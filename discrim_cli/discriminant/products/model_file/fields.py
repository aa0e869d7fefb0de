"""Reads parsed JSON as the types and shapes expected, and says where it is otherwise."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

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
