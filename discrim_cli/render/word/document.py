"""A report as a Word document in APA style."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable
from typing import Any

from docx.document import Document as WordDocument
from docx.enum.section import WD_ORIENT
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml
from docx.shared import Emu, Twips

from discrim_cli.render.characters import printable
from discrim_cli.render.diagnostic import sentences
from discrim_cli.render.outline import UNTITLED, illustrated, numbered
from discrim_cli.render.style import Style
from discrim_cli.render.word.styles import MARGIN, blank_document, page_size
from discrim_cli.render.word.table import fitted, table_blocks
from discrim_cli.render.word.text import BOLD, ITALIC, caption, field, general_note, paragraph, run
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document, Heading, Italic, Listing, Message, Paragraph, Table

_TYPED = '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/><w:sz w:val="18"/>'


def render(document: Document, style: Style) -> bytes:
    word = blank_document(printable(document.title or UNTITLED))
    header = word.sections[0].header.paragraphs[0]._element
    page_number = paragraph("Normal", field("PAGE", "1"), '<w:jc w:val="right"/>')
    header.getparent().replace(header, _parsed(page_number))
    # Headings wait, to be on the page of what they head whichever way that is turned.
    headings = [paragraph("Title", run(document.title))] if document.title else []
    pages = _Pages(word, style.paper)
    for number, item in numbered(illustrated(document, style.figures)):
        if isinstance(item, Heading):
            headings.append(paragraph(f"Heading {item.level}", run(item.text)))
            continue
        if isinstance(item, Table):
            fit = fitted(item, style.decimals, style.paper)
            pages.add([*headings, *table_blocks(item, number, fit)], fit.landscape)
        elif isinstance(item, Chart):
            pages.add([*headings, *caption("Figure", number, item.title)])
            _add_picture(word, pages, item)
        else:
            pages.add([*headings, _words(item)])
        headings = []
    if headings:
        pages.add(headings)
    return _saved(word)


class _Pages:
    """The end of a document, which starts a section whenever the page is to be turned."""

    def __init__(self, word: WordDocument, paper: str) -> None:
        self._word, self.paper = word, paper
        self._landscape: bool | None = None

    def add(self, blocks: Iterable[str], landscape: bool = False) -> None:
        if landscape != self._landscape:
            is_first = self._landscape is None
            section = self._word.sections[0] if is_first else self._word.add_section()
            section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
            sides = page_size(self.paper, landscape)
            section.page_width, section.page_height = map(Twips, sides)
            self._landscape = landscape
        end = self._word.element.body[-1]  # the last section's properties
        for block in blocks:
            _move_before(end, _parsed(block))


def _parsed(block: str) -> Any:
    return parse_xml(block.replace(">", f" {nsdecls('w')}>", 1))


def _move_before(end: Any, block: Any) -> None:
    """Part by part, as lxml takes quadratic time to move a large tree into another document."""
    shell = end.makeelement(block.tag)
    end.addprevious(shell)
    shell.extend(list(block))


def _words(item: Message | Paragraph) -> str:
    if isinstance(item, Message):
        return paragraph("Message", run(f"{item.kind.title()}: ", BOLD) + run(sentences(item)))
    if isinstance(item, Listing):
        lines = (run(line, _TYPED) for line in item.lines)
        return paragraph("Message", "<w:r><w:br/></w:r>".join(lines))
    runs = (run(part, ITALIC if isinstance(part, Italic) else "") for part in item.parts)
    return paragraph("Body Text", "".join(runs))


def _add_picture(word: WordDocument, pages: _Pages, chart: Chart) -> None:
    from discrim_cli.render.figures import figure_bytes, notes_of

    notes, holder = notes_of(chart), word.add_paragraph(style="Figure")
    holder.paragraph_format.keep_with_next = bool(notes)
    png = figure_bytes(chart, "png", titled=False, noted=False)
    picture = holder.add_run().add_picture(io.BytesIO(png))
    width, height = page_size(pages.paper)
    room = Twips(width - 2 * MARGIN), Twips(height - 4 * MARGIN)  # less a caption and a note
    scale = min(room[0] / picture.width, room[1] / picture.height, 1)
    picture.width, picture.height = (
        Emu(int(scale * side)) for side in (picture.width, picture.height)
    )
    picture._inline.docPr.set("descr", printable(chart.description))
    if notes:
        pages.add([general_note(" ".join(notes))])


def _saved(word: WordDocument) -> bytes:
    """Without the times of the archive's members, so that every run gives the same bytes."""
    dated, undated = io.BytesIO(), io.BytesIO()
    word.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
