"""Keeps parsers' tables between runs, since building them costs more than a small job does.

A file holds JSON alone, so it can carry no code. One that is damaged, or that others could have
written, is passed over. Where nothing can be written, the tables are simply built each time.
"""

from __future__ import annotations

import json
import os
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

_WRITABLE_BY_OTHERS = 0o022


def cached_tables(name: str, source: str) -> Any:
    """What `keep_tables` was given for this very source, or None."""
    with suppress(OSError, RuntimeError, ValueError), _path(name, source).open("rb") as file:
        if _is_private(os.fstat(file.fileno())):
            checksum, _, content = file.read().partition(b"\n")
            if int(checksum) == zlib.crc32(content):
                kept_source, tables = json.loads(content, object_hook=_with_numbered_keys)
                return tables if kept_source == source else None
    return None


def keep_tables(name: str, source: str, tables: Any) -> None:
    content = json.dumps([source, tables], separators=(",", ":")).encode()
    with suppress(OSError, RuntimeError):  # the second: no home folder
        path = _path(name, source)
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        # Runs side by side each finish a draft of their own, and the last one stays.
        draft = path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(b"%d\n%s" % (zlib.crc32(content), content))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _path(name: str, source: str) -> Path:
    named = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or ""
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    folder = Path(named) if os.path.isabs(named) else Path.home() / usual
    return folder / "discrim" / f"{name}-{zlib.crc32(source.encode()):08x}.tables"


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":  # where a user's own folders are closed to others
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & _WRITABLE_BY_OTHERS


def _with_numbered_keys(mapping: dict[str, Any]) -> dict[Any, Any]:
    """JSON has made texts of the numbers of states, symbols and rules."""
    if next(iter(mapping), "").isdigit():
        return {int(key): value for key, value in mapping.items()}
    return mapping
