"""A report as one HTML page that needs no other file and no script, or as a part of a page."""

from __future__ import annotations

from importlib.resources import files

from discrim_cli.render.diagnostic import sentences
from discrim_cli.render.html_table import escaped, table_html
from discrim_cli.render.outline import UNTITLED, illustrated, numbered
from discrim_cli.render.style import Style
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import (
    Document,
    Heading,
    Italic,
    Item,
    Listing,
    Message,
    Paragraph,
    Table,
)

_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" \
content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{styles}</style>
</head>
<body>
<header><h1>{title}</h1></header>
<nav aria-label="Contents">
<h2>Contents</h2>
<ul>
{contents}
</ul>
</nav>
<main class="discrim">
{body}
</main>
</body>
</html>
"""


def render(document: Document, style: Style) -> bytes:
    items = list(numbered(illustrated(document, style.figures)))
    return _PAGE.format(
        title=escaped(document.title or UNTITLED),
        styles=_styles("page.css") + _styles("items.css"),
        contents="\n".join(filter(None, (_link(item, number) for number, item in items))),
        body="\n".join(_item(item, style.decimals, number) for number, item in items),
    ).encode()


def html_fragment(content: Document | Item, decimals: int | None = None) -> str:
    """For a notebook: it takes the page's colours, and styles nothing but itself."""
    items = content.items if isinstance(content, Document) else [content]
    body = "\n".join(_item(item, decimals) for item in items)
    # The further classes keep a notebook from reading a label's $ as mathematics.
    classes = "discrim tex2jax_ignore mathjax_ignore"
    return f'<div class="{classes}">\n<style>\n{_styles("items.css")}</style>\n{body}\n</div>'


def _styles(name: str) -> str:
    return (files("discrim_cli.render") / name).read_text("utf-8")


def _kind(item: Item) -> str:
    return "table" if isinstance(item, Table) else "figure" if isinstance(item, Chart) else "part"


def _link(item: Item, number: int) -> str:
    if isinstance(item, Heading):
        look, text = f"level-{item.level}", escaped(item.text)
    elif isinstance(item, Table | Chart):
        look, text = "entry", f"<span>{_kind(item).title()} {number}</span> {escaped(item.title)}"
    elif isinstance(item, Message) and item.kind != "note":
        look, text = f"entry {item.kind}", item.kind.title()
    else:
        return ""
    return f'<li class="{look}"><a href="#{_kind(item)}-{number}">{text}</a></li>'


def _item(item: Item, decimals: int | None, number: int | None = None) -> str:
    """An item without a number has no id, so that a page may show it twice."""
    name = f"{_kind(item)}-{number}" if number else ""
    anchor = name and f' id="{name}"'
    if isinstance(item, Heading):
        return f"<h{item.level + 1}{anchor}>{escaped(item.text)}</h{item.level + 1}>"
    if isinstance(item, Message):
        words = f"<b>{item.kind.title()}:</b> {escaped(sentences(item))}"
        return f'<p class="message {item.kind}"{anchor}>{words}</p>'
    if isinstance(item, Listing):
        return "<pre>" + "\n".join(map(escaped, item.lines)) + "</pre>"
    if isinstance(item, Paragraph):
        parts = (
            f"<i>{escaped(p)}</i>" if isinstance(p, Italic) else escaped(p) for p in item.parts
        )
        return f"<p>{''.join(parts)}</p>"
    content = table_html(item, decimals) if isinstance(item, Table) else _picture(item, name)
    lead = f"<span>{_kind(item).title()} {number}</span> " if number else ""
    caption = f"<figcaption>{lead}{escaped(item.title)}</figcaption>"
    return f"<figure{anchor}>\n{caption}\n{content}\n</figure>"


def _picture(chart: Chart, id_prefix: str) -> str:
    from discrim_cli.render.figures import figure_bytes, notes_of

    svg = figure_bytes(chart, "svg", titled=False, noted=False, id_prefix=id_prefix).decode()
    notes = " ".join(notes_of(chart))
    return svg + (notes and f'<p class="footnote">{escaped(notes)}</p>')
