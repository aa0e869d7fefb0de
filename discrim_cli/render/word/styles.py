"""An empty Word document with APA's page and type. Lengths are in twentieths of a point."""

from __future__ import annotations

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Pt, Twips

from discrim_cli.render.style import PAPERS

MARGIN = 1_440
TABLE_TYPE_SIZES = (10, 9, 8)
_FONT = "Times New Roman"

# Size, the space before and after, and further traits.
_STYLES = {
    "Normal": (12, 0, 8, ""),
    "Body Text": (12, 0, 8, "indented"),
    "Title": (16, 0, 12, "bold centred kept"),
    "Heading 1": (14, 18, 6, "bold centred kept"),
    "Heading 2": (12, 18, 0, "bold kept"),
    "Heading 3": (12, 18, 0, "bold italic kept"),
    "Caption": (12, 18, 3, "bold kept"),
    "Caption Title": (12, 0, 6, "italic kept"),
    "Figure": (12, 0, 0, ""),
    "Note": (10, 4, 0, ""),
    "Message": (10, 12, 6, ""),
    **{f"Table Text {size}": (size, 1.5, 1.5, "") for size in TABLE_TYPE_SIZES},
}


def page_size(paper: str, landscape: bool = False) -> tuple[int, int]:
    short, long = PAPERS[paper]
    return (long, short) if landscape else (short, long)


def blank_document(title: str) -> WordDocument:
    document = docx.Document()
    for name, look in _STYLES.items():
        _define(document, name, *look)
    section = document.sections[0]
    section.left_margin = section.right_margin = Twips(MARGIN)
    section.top_margin = section.bottom_margin = Twips(MARGIN)

    # The library's template has an author, dates and a preview that are not this report's.
    document.core_properties._element.clear()
    document.core_properties.title = title[:255]
    relations = document.part.package.rels
    for key in [key for key in relations if relations[key].reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del relations[key]
    for setting in document.settings.element.xpath("//*[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    return document


def _define(
    document: WordDocument, name: str, size: int, before: float, after: float, traits: str
) -> None:
    styles = document.styles
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    style = styles[name]
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
        inherited.getparent().remove(inherited)
    font, paragraph = style.font, style.paragraph_format
    font.name, font.size = _FONT, Pt(size)
    font.bold, font.italic = "bold" in traits, "italic" in traits
    paragraph.space_before, paragraph.space_after = Pt(before), Pt(after)
    paragraph.keep_with_next, paragraph.line_spacing = "kept" in traits, 1.0
    if "centred" in traits:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    if "indented" in traits:
        paragraph.first_line_indent, paragraph.line_spacing = Pt(36), 2.0
