"""The text of a binary file, decoded here where its library would refuse it or get it wrong."""

from __future__ import annotations

import codecs
import unicodedata
from contextlib import suppress

from discrim_cli.code_page import with_stray_bytes_as_windows_1252
from discrim_cli.data.reading import Remark
from discrim_cli.errors import Span


def codec_name(encoding: str | None) -> str | None:
    """Python's name for the encoding, if it has one."""
    try:
        return codecs.lookup(encoding).name if encoding else None
    except LookupError:
        return None


class LenientDecoder:
    def __init__(self, codec: str) -> None:
        self._codec = codec
        self._mended: dict[str, None] = {}

    def decode(self, raw: bytes) -> str:
        try:
            text = raw.decode(self._codec)
        except UnicodeDecodeError:
            text = self._mend(raw)
        # The Vietnamese code page stores most tones apart from their letters.
        return unicodedata.normalize("NFC", text) if self._codec == "cp1258" else text

    def remarks(self, file: str, remedy: str) -> list[Remark]:
        """A warning of the texts that have had bad bytes since the last call."""
        mended, self._mended = list(self._mended), {}
        if not mended:
            return []
        texts = f"{len(mended):,} different texts have" if mended[1:] else "a text has"
        cause = (
            f"{texts} bytes that are not {self._codec}; they are read as Windows-1252,"
            f" as in {mended[0][:40]!r}"
        )
        return [Remark(True, cause, Span(file), remedy)]

    def _mend(self, raw: bytes) -> str:
        with suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(self._codec)().decode(raw)
            if not text.isascii():  # sound text, whose last character its column's width has split
                return text
        try:  # unlike one mark for every bad byte, this keeps different texts different
            text = with_stray_bytes_as_windows_1252(raw.decode(self._codec, "surrogateescape"))
        except UnicodeDecodeError:  # an encoding that is not built on ASCII
            text = raw.decode(self._codec, "replace")
        self._mended[text] = None
        return text
