"""Finds the grammar files and builds a parser for each, when a job first needs it."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

import lark
from lark import Lark
from lark.grammar import Rule
from lark.lexer import TerminalDef

from discrim_cli.syntax.table_cache import cached_tables, keep_tables

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^%import \.(\w+).*$", re.MULTILINE)


@cache
def load_grammar(name: str, starts: tuple[str, ...]) -> Lark:
    text = _with_imports(name, {name})
    source = f"{lark.__version__} {' '.join(starts)}\n{text}"
    if tables := cached_tables(name, source):
        loaded: Lark = Lark._load_from_dict(*tables)  # type: ignore[no-untyped-call]
        return loaded
    built = Lark(text, parser="lalr", lexer="basic", start=list(starts))
    keep_tables(name, source, built.memo_serialize([TerminalDef, Rule]))
    return built


def _with_imports(name: str, included: set[str]) -> str:
    """A grammar's text with each file that it imports in place, once.

    Lark's own import renames whatever an imported rule uses. A NAME inside a list would then be
    another terminal than a NAME beside it, and the conflicts between them would go unseen.
    """

    def include(statement: re.Match[str]) -> str:
        imported = statement[1]
        if imported in included:
            return ""
        included.add(imported)
        return _with_imports(imported, included)

    return _IMPORT.sub(include, (_folder() / f"{name}.lark").read_text(encoding="utf-8"))


def _folder() -> Path:
    installed = _PACKAGE / "grammar"
    return installed if installed.is_dir() else _PACKAGE.parent / "grammar"
