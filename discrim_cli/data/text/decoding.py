"""Turns bytes in any encoding, with any line ends, into blocks of whole UTF-8 lines."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple, cast

import numpy as np

from discrim_cli.code_page import with_stray_bytes_as_windows_1252
from discrim_cli.data.reading import Remark
from discrim_cli.errors import DataError, JobError, Span

LONGEST_ROW = 1 << 26  # bytes

_MARKED = {  # UTF-32's mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_NAME_ENCODING = "Name its encoding with --encoding, such as cp1250, cp1251, gbk or cp932."
_MOST_BAD_BYTES = 5
_PADDING = re.compile(rb'(?<=[A-Za-z\x80-\xff])\0+(?=[\t\n",;|])')  # as databases leave after text
_AS_ZERO = "discrim-zero"  # what cannot be decoded becomes a zero byte, and is counted with those

codecs.register_error(_AS_ZERO, lambda error: ("\0", cast(UnicodeDecodeError, error).end))


class Block(NamedTuple):
    """Whole lines of UTF-8, each ended by a line feed."""

    data: bytes
    line: int  # of the first

    def line_at(self, offset: int) -> int:
        return self.line + self.data.count(b"\n", 0, offset)


def count_byte(data: bytes, byte: bytes) -> int:
    """Like bytes.count, but faster, and other threads run meanwhile."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(byte)))


class Decoder:
    """Decodes one file, and remembers what the user should be told about it."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self.remarks: list[Remark] = []
        self._name = name
        self._encoding = encoding
        self._line = 1
        self._bad_bytes = 0
        self._first_bad_line = 0
        self._has_stray_bytes = False

    def blocks(self, chunks: Iterator[bytes]) -> Iterator[Block]:
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        if encoding := self._choose_encoding(first):
            chunks = self._transcoded(chunks, encoding)
        for data in self._whole_lines(chunks):
            if self._line == 1:
                data = data.removeprefix(codecs.BOM_UTF8)
            block = Block(_with_line_feeds(data), self._line)
            if b"\0" in block.data:
                block = self._without_bad_bytes(block, encoding)
            self._line += count_byte(block.data, b"\n")
            yield block if encoding or data.isascii() else self._mended(block)
        if self._bad_bytes:
            cause = f"bytes that are not text were read as \ufffd: {self._bad_bytes}, from here on"
            remedy = "Type those values again, or name the file's encoding with --encoding."
            self.remarks.append(Remark(True, cause, Span(self._name, self._first_bad_line), remedy))

    def _choose_encoding(self, start: bytes) -> str | None:
        """None stands for UTF-8 in which stray bytes are forgiven."""
        if self._encoding:
            try:
                "a".encode(self._encoding)
            except (LookupError, ValueError):
                cause = f"there is no encoding named {self._encoding}"
                raise JobError(cause, remedy="Try utf-8, utf-16, cp1252 or latin-1.") from None
        if start.startswith(codecs.BOM_UTF8):
            return None
        found = next((name for mark, name in _MARKED.items() if start.startswith(mark)), None)
        if not found and not self._encoding:
            even, odd = start[0:400:2].count(0), start[1:400:2].count(0)
            if max(even, odd) > 4 * min(even, odd) + len(start[:400]) // 8:
                found = "UTF-16-BE" if even > odd else "UTF-16-LE"
        if found:
            self.remarks.append(Remark(False, f"{self._name} was read as {found}."))
        return found or self._encoding

    def _transcoded(self, chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
        try:
            for text in codecs.iterdecode(chunks, encoding, _AS_ZERO):
                yield text.encode()
        except UnicodeError as error:
            raise self._not_text(encoding, self._line) from error

    def _without_bad_bytes(self, block: Block, encoding: str | None) -> Block:
        """A few are a blemish. More show that the file is in another encoding, or is not text."""
        block = Block(block.data if encoding else _PADDING.sub(b"", block.data), block.line)
        if b"\0" not in block.data:
            return block
        self._first_bad_line = self._first_bad_line or block.line_at(block.data.find(b"\0"))
        self._bad_bytes += block.data.count(b"\0")
        if self._bad_bytes > _MOST_BAD_BYTES:
            raise self._not_text(encoding, self._first_bad_line)
        data = re.sub(rb"(?m)^\0+$", b"", block.data)  # alone on a line, it is no row
        return Block(data.replace(b"\0", "\ufffd".encode()), block.line)

    def _not_text(self, encoding: str | None, line: int) -> DataError:
        span = Span(self._name, line)
        if encoding:
            return DataError(f"the file is not {encoding} throughout", span, _NAME_ENCODING)
        remedy = "If it is text in UTF-16, name that with --encoding; or save it as CSV."
        return DataError("the file holds zero bytes, so it is damaged or is not text", span, remedy)

    def _whole_lines(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        rest = b""
        for chunk in chunks:
            # A carriage return at the very end may be half of a line end.
            end = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1
            if end:
                yield b"".join((rest, memoryview(chunk)[:end]))
            rest = chunk[end:] if end else rest + chunk
            if len(rest) > LONGEST_ROW:
                cause = f"the line is longer than the limit of {LONGEST_ROW >> 20} MB"
                raise DataError(cause, Span(self._name, self._line), "Put each case on a line.")
        if rest := rest.rstrip(b"\x1a"):  # DOS ended files with this
            yield rest + b"\n"

    def _mended(self, block: Block) -> Block:
        """Read whatever is not UTF-8 as Windows-1252, wherever in the file it comes."""
        try:
            block.data.decode()
        except UnicodeDecodeError as error:
            text = block.data.decode(errors="surrogateescape")
            if not self._has_stray_bytes:
                self._has_stray_bytes = True
                self.remarks.append(self._code_page_remark(text, block.line_at(error.start)))
            return Block(with_stray_bytes_as_windows_1252(text).encode(), block.line)
        return block

    def _code_page_remark(self, text: str, line: int) -> Remark:
        stray = len(re.findall("[\udc80-\udcff]", text))
        if stray <= _MOST_BAD_BYTES and len(re.findall("[^\0-\x7f]", text)) > 4 * stray:
            cause = "the file is UTF-8 but for a stray byte here, which was read as Windows-1252"
            return Remark(True, cause, Span(self._name, line), "Type that value again.")
        # Western languages seldom have three accented letters in a row; other scripts do.
        if re.search("[^\0-\x7f]{3}", text):
            cause = "the file is not UTF-8, and its text looks wrong when read as Windows-1252"
            return Remark(True, cause, Span(self._name, line), _NAME_ENCODING)
        note = f"{self._name} is not UTF-8 and was read as Windows-1252; --encoding names another."
        return Remark(False, note)


def _with_line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    if codes[-1] == ord("\n") and (codes[1:][codes[:-1] == ord("\r")] == ord("\n")).all():
        return data.replace(b"\r", b"")  # several times faster than what follows
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
