"""SAS data sets and transport files."""

from __future__ import annotations

import mmap
import re
from io import BytesIO
from pathlib import Path

from discrim_cli.data.binary.statistical import StatisticalFile
from discrim_cli.data.dates import AT_1960, DAY, Temporal
from discrim_cli.data.reading import ReadOptions, Remark
from discrim_cli.errors import DataError, Span

# Formats, by what the number counts, whichever part of it they show.
_ISO = r"(?:[BE]|IS)8601"
_MOMENTS = (
    rf"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|{_ISO}(D[NTXZ]|LX)"
    r"|NLDATM[A-Z]*|EURDFDT"
)
_TIMES = rf"TIME|TIMEAMPM|HHMM|HOUR|MMSS|TOD|{_ISO}(T[MXZ]|LZ)|NLTIME|NLTIMAP"
_DATES = (
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(WEEK|WORD)DAT[EX]|MONYY|YYMON"
    r"|DAY|DOWNAME|WEEKDAY|(YY)?WEEK[UVW]|MONTH|MONNAME|QTRR?|YEAR|JULDAY|JULIAN|PDJUL[GI]"
    rf"|{_ISO}DA|NLDATE[A-Z]*|EURDF(D[DEN]|DWN|M[NY]|W[DK]X)|NENGO|MINGUO|H(EB)?DATE"
)
_CHARACTER_SET = 70  # an offset
_CODECS = {20: "utf-8", 28: "ascii", 0: "cp1252", **{60 + n: f"cp125{n}" for n in range(9)}}
_RECORD = 80
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8)  HEADER RECORD!{7}")


class SasFile(StatisticalFile):
    kind = "SAS file"
    function = "read_sas7bdat"
    clocks = (
        (rf"(?i)({_MOMENTS})[\d.]*", (Temporal.MOMENT, 1, AT_1960)),
        (rf"(?i)({_TIMES})[\d.]*", (Temporal.DURATION, 1, 0)),
        (rf"(?i)({_DATES})[\d.]*", (Temporal.DATE, DAY, AT_1960)),
    )

    def declared_encoding(self) -> str | None:
        with self.path.open("rb") as file:
            file.seek(_CHARACTER_SET)
            return _CODECS.get(int.from_bytes(file.read(1), "little"))


class SasTransportFile(SasFile):
    function = "read_xport"
    takes_sheet = True

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        members = _members(path)
        chosen = _chosen(list(members), name, options) if members else ""
        # The library would read the members after the first as more of its cases.
        self._member = members[chosen] if len(members) > 1 else None
        super().__init__(path, name, options)
        if path.stat().st_size % _RECORD:  # the file does not say how many cases it has
            raise self.damaged("its last record is incomplete")
        if self._member and not options.sheet:
            others = ", ".join(each for each in members if each != chosen)
            note = f"From {name}, the data set {chosen} is read. It also holds {others}"
            self.remarks.append(Remark(False, f"{note}; --sheet chooses among them."))

    def declared_encoding(self) -> str:
        return "utf-8"

    def source(self) -> str | BytesIO:
        if self._member is None:
            return super().source()
        with self.path.open("rb") as file:
            library = file.read(3 * _RECORD)
            file.seek(self._member.start)
            return BytesIO(library + file.read(len(self._member)))


def _members(path: Path) -> dict[str, range]:
    """The bytes of each data set in a transport file, by its name."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        marks = [
            (found.start(), 32 if found[1] == b"V8" else 8)
            for found in _MEMBER.finditer(content)
            if found.start() % _RECORD == 0
        ]
        ends = [*(start for start, _ in marks[1:]), len(content)]
        members: dict[str, range] = {}
        for number, ((start, width), end) in enumerate(zip(marks, ends), 1):
            at = start + 2 * _RECORD + 8
            name = content[at : at + width].decode(errors="replace").strip(" \0")
            members[f"{name} ({number})" if name in members else name] = range(start, end)
    return members


def _chosen(names: list[str], file: str, options: ReadOptions) -> str:
    if not options.sheet:
        return names[0]
    for number, name in enumerate(names, 1):
        if options.sheet.casefold() in (name.casefold(), str(number)):
            return name
    cause = f"the SAS file has no data set {options.sheet}"
    raise DataError(cause, Span(file), f"It holds {', '.join(names)}.")
