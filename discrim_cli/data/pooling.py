"""Makes one variable of several, for the commands that move values to other cases.

A pool of a file's columns keeps all their faces, so that a later command can still take it as
numbers or as text. What that command asks of the pool is passed on to each column's reader.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column, blank
from discrim_cli.data.dictionary import UserMissing, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import Lookup, absent_texts
from discrim_cli.data.origins import AbsentTexts, Face, FileColumn, Use
from discrim_cli.errors import Span

Rows = NDArray[np.intp] | slice


class Member(NamedTuple):
    variable: Variable
    lookup: Lookup  # of its data
    title: str  # what a message calls it


class Move(NamedTuple):
    """Which of a member's cases go to which of the new ones."""

    columns: Mapping[str, Column]
    taken: Rows
    places: Rows


class Pool(NamedTuple):
    variable: Variable
    sources: Mapping[str, tuple[bool, Sequence[str]]]  # by key: whether text, and members' keys

    def columns(self, moves: Sequence[Move], size: int) -> dict[str, Column]:
        """One move for each member. Where two meet, the first wins."""
        made = {}
        for key, (is_text, keys) in self.sources.items():
            if all(own in move.columns for own, move in zip(keys, moves)):  # or nobody asked
                column = made[key] = blank(is_text, size)
                for own, move in reversed(list(zip(keys, moves))):
                    column[move.places] = move.columns[own][move.taken]
        return made


def pooled(name: str, members: Sequence[Member], span: Span) -> Pool:
    """The new variable's key is its name. Its labels and format are the first that are given."""
    parts = _agreeing(members, span)
    is_text = any(part.is_text for part in parts)
    typed = [part for part in parts if part.is_text == is_text]
    # A word in one column makes text of all, as it would in one file.
    keys = [part.key if part.is_text == is_text else _key(part, Use.TEXT) for part in parts]
    missing = next((part.missing for part in typed if any(part.missing)), UserMissing())
    absent = (text for part in typed for text in absent_texts(part))
    widest = max(typed, key=lambda part: part.width or np.inf) if is_text else typed[0]
    is_made = len(parts) > 1 and any(part.derivation for part in parts)
    variable = replace(
        typed[0],
        name=name,
        key=name,
        header=typed[0].header if typed[0].name == name else "",
        label=next((part.label for part in parts if part.label), ""),
        value_labels=next((part.value_labels for part in typed if part.value_labels), {}),
        missing=missing._replace(values=tuple(dict.fromkeys((*missing.values, *absent)))),
        format=widest.format if len(typed) == len(parts) else "",
        origin=None,
        derivation=Derivation(span, tuple(parts)) if is_made else parts[0].derivation,
        use=parts[0].use if len({(part.use, part.is_text) for part in parts}) == 1 else None,
        unknown=next((part.unknown for part in parts if part.unknown), None),
        is_presumed=all(part.is_presumed for part in parts),
    )
    sources = {name: (is_text, keys)}
    origins = [part.origin for part in parts if part.origin]
    if len(origins) < len(parts):
        return Pool(variable, sources)
    faces = _faces(variable, parts, origins)
    for use, face in faces.items():
        if face.variable.key != name:
            sources[face.variable.key] = face.variable.is_text, [_key(p, use) for p in parts]
    is_declared = any(origin.is_declared for origin in origins)
    origin = replace(origins[0], uses=_SharedUses(parts), faces=faces, is_declared=is_declared)
    return Pool(replace(variable, origin=origin), sources)


def _agreeing(members: Sequence[Member], span: Span) -> list[Variable]:
    """A column that its cells alone have typed follows one whose type the job has settled."""
    parts = [member.variable for member in members]
    fixed = [part for part in parts if not part.origin or part.origin.is_declared]
    leaders = fixed or [part for part in parts if part.use in (Use.NUMBERS, Use.TEXT)]
    stated = [member for member in members if member.variable.format]
    _require_one_type(stated, span)
    if len(stated) < len(parts):  # codes must keep their labels, and stay missing
        leaders = leaders or [part for part in parts if _has_codes(part)]
    if len(members) == 1 or not (leaders or any(part.use for part in parts)):
        return parts
    for member in members:
        member.lookup.for_either_type(member.variable)
    if not leaders:
        return [lookup.found([variable])[0] for variable, lookup, _ in members]
    is_text = leaders[0].is_text
    members = [
        m._replace(variable=m.lookup.typed([m.variable], is_text)[0]) if m.variable.origin else m
        for m in members
    ]
    _require_one_type(members, span)
    return [member.variable for member in members]


def _has_codes(part: Variable) -> bool:
    return not part.is_text and bool(part.value_labels or any(part.missing))


def _require_one_type(members: Sequence[Member], span: Span) -> None:
    titles = {member.variable.is_text: member.title for member in reversed(members)}
    if len(titles) > 1:
        cause = f"{titles[True]} holds text, but {titles[False]} holds numbers"
        raise WrongType(cause, span, "Give them one type first, with ALTER TYPE.")


def _key(part: Variable, use: Use) -> str:
    face = part.origin and part.origin.faces.get(use)
    return face.variable.key if face else ""


def _faces(
    variable: Variable, parts: Sequence[Variable], origins: Sequence[FileColumn]
) -> dict[Use, Face]:
    if any(origin.is_declared for origin in origins):
        firsts = [face for origin in origins for face in list(origin.faces.values())[:1]]
        return {Use.AS_FOUND: _joined(variable, firsts)}
    faces: dict[Use, Face] = {}
    for use in Use:
        own = [origin.faces[use] for origin in origins if use in origin.faces]
        if len(own) < len(origins):
            continue
        if use is Use.AS_FOUND:
            texts = (origin.faces.get(Use.TEXT) for origin in origins)
            if variable.is_text:
                own = [f if p.is_text or not t else t for p, f, t in zip(parts, own, texts)]
            faces[use] = _joined(variable, own)
        else:
            leader = max((face.variable for face in own), key=lambda each: each.is_text)
            faces[use] = _joined(replace(leader, key=variable.key + use.value), own)
    return faces


def _joined(variable: Variable, faces: Sequence[Face]) -> Face:
    @cache
    def absent() -> AbsentTexts:
        named: dict[str, None] = {}
        guessed: Counter[str] = Counter()
        for texts in (face.absent() for face in faces):
            named |= dict.fromkeys(texts.named)
            guessed.update(texts.guessed)
        return AbsentTexts(tuple(named), guessed)

    return Face(
        variable,
        tuple(dict.fromkeys(remark for face in faces for remark in face.remarks)),
        tuple(dict.fromkeys(remark for face in faces for remark in face.as_groups)),
        next((face.obstacle for face in faces if face.obstacle), None),
        all(face.is_spelt for face in faces),
        absent,
    )


class _SharedUses(set[Use]):
    def __init__(self, parts: Sequence[Variable]) -> None:
        super().__init__()
        self._parts = parts

    def add(self, use: Use) -> None:
        if use in self:
            return
        super().add(use)
        for part in self._parts:
            assert part.origin
            part.origin.uses.add(use)
            if use is Use.AS_FOUND and len(self._parts) > 1:
                part.origin.uses.add(Use.TEXT)  # rows beyond a preview may set their types apart

    def update(self, *groups: Iterable[Use]) -> None:
        for group in groups:
            for use in group:
                self.add(use)
