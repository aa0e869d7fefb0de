"""Writes files whole or not at all: an earlier file is replaced only by a finished one."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from discrim_cli.errors import DataError

_SHARING_VIOLATION = 32  # Windows' error code


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write, which takes the place of `path` if the block ends well."""
    with _explained(path):
        if _is_stream(path):
            yield path
            return
        target = Path(os.path.realpath(path))
        with _draft_of(target) as draft:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
                _require_closed(target)  # it may have been opened meanwhile
            draft.replace(target)


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def require_writable(path: Path) -> None:
    """Raise now the error that writing `path` would raise later."""
    with _explained(path):
        if not _is_stream(path):
            with _draft_of(Path(os.path.realpath(path))):
                pass


def _is_stream(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if target.is_symlink():  # even after every link was followed
        raise OSError(errno.ELOOP, "its links lead in a circle")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    if target.exists():
        _require_closed(target)
    draft = target.with_name(f".discrim-{os.urandom(8).hex()}{target.suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


class _InUse(OSError):
    """Windows lets no one replace a file that Excel or Word has open."""


def _require_closed(target: Path) -> None:
    try:
        if sys.platform == "win32":
            target.open("rb+").close()
    except PermissionError:
        raise _InUse from None


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        cause = f"cannot write {path}: its folder does not exist"
        raise DataError(cause, remedy="Create the folder, or choose another.") from None
    except OSError as error:
        if isinstance(error, _InUse) or getattr(error, "winerror", None) == _SHARING_VIOLATION:
            cause = f"cannot write {path}: it seems to be open in another program, such as Excel"
            raise DataError(cause, remedy="Close it there, or choose another name.") from None
        cause = f"cannot write {path}: {(error.strerror or str(error)).lower()}"
        raise DataError(cause, remedy="Choose another name or folder.") from None
