"""A sequence that is written once and read many times, and need not fit in memory."""

from __future__ import annotations

import pickle
import weakref
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Generic, TypeVar

from discrim_cli.errors import DataError

MEMORY_BUDGET = 180_000_000  # bytes

Item = TypeVar("Item")


class Store(Generic[Item]):
    """Holds items in memory up to a budget, and the rest in a temporary file that has no name."""

    def __init__(self, budget: int | None = None) -> None:
        self._room = MEMORY_BUDGET if budget is None else budget
        self._held: list[Item] = []
        self._offsets: list[int] = []
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return len(self._held) + len(self._offsets)

    def append(self, item: Item, size: int) -> None:
        """Add an item that takes `size` bytes."""
        self._room -= size
        if self._room >= 0:
            self._held.append(item)
            return
        try:
            self._spill(item)
        except OSError as error:
            raise DataError(
                f"the data is too large for memory, and a temporary file failed: {error.strerror}",
                remedy="Free some disk space, or set TMPDIR to a folder that has room.",
            ) from error

    def __getitem__(self, at: int) -> Item:
        if at < len(self._held) or not self._file:
            return self._held[at]
        self._file.seek(self._offsets[at - len(self._held)])
        item: Item = pickle.load(self._file)
        return item

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(len(self)))

    def _spill(self, item: Item) -> None:
        if self._file is None:
            import tempfile

            self._file = tempfile.TemporaryFile(prefix="discrim-")  # noqa: SIM115
            weakref.finalize(self, _discard, self._file)
        offset = self._file.seek(0, 2)
        pickle.dump(item, self._file, protocol=5)
        self._file.flush()
        self._offsets.append(offset)


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # closing would retry a write that has been reported already
        file.close()
