"""What each variable is known to be made from."""

from dataclasses import dataclass

import pytest

from discrim_cli.data.lineage import ancestors
from discrim_cli.runner import tracing
from discrim_cli.runner.handlers import _HANDLERS, handler_of, run_command
from discrim_cli.syntax.nodes import Command

DATA = "a,b,c,g,t\n1,2,3,1,u\n2,5,1,1,v\n4,4,2,2,u\n3,9,7,2,w\n5,1,1,2,w\n"


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ("COMPUTE m = a + 1.\nCOMPUTE x = m * b.", "a b"),
        ("COMPUTE x = a.\nEXECUTE.\nCOMPUTE x = b.", "b"),
        ("COMPUTE x = a.\nIF (g = 1) x = b.", "a b g"),
        ("COMPUTE x = SUM(a TO c).", "a b c"),
        ("DO IF g = 1.\nELSE IF a > 3.\nELSE.\nCOMPUTE x = 1.\nEND IF.", "a g"),
        ("DO IF g = 1.\nCOMPUTE y = 1.\nEND IF.\nCOMPUTE x = c.", "c"),
        ("RECODE a b (1=2) INTO y x.", "b"),
        ("COUNT y = a (1) / x = b c (2).", "b c"),
        ("DO REPEAT s = a TO b / d = y x.\nCOMPUTE d = s.\nEND REPEAT.", "b"),
        ("DESCRIPTIVES a (y) b (x).", "b"),
        ("SPLIT FILE BY g.\nDESCRIPTIVES a (x).", "a g"),
        ("AUTORECODE t /INTO x.", "t"),
        ("RANK a BY g /RANK INTO x.", "a g"),
        ("RENAME VARIABLES (g = x).", "g"),
        ("COMPUTE x = a.\nSORT CASES BY b.\nRANK c.", "a"),
        ("COMPUTE x = a.\nTEMPORARY.\nCOMPUTE x = g.\nEXECUTE.", "a"),
        ("DISCRIMINANT GROUPS=g /VARIABLES=a /SAVE=CLASS=x.", "a g"),
    ],
)
def test_a_variable_leads_back_to_the_columns_that_it_depends_on(after, job, expected):
    made = after(job, DATA).dictionary.find("x")
    assert {each.name for each in ancestors([made]) if not each.derivation} == {*expected.split()}


def test_a_variable_that_is_only_used_has_no_derivation(after):
    job = "WEIGHT BY c.\nCOMPUTE x = a.\nRANK b.\nDISCRIMINANT GROUPS=g /VARIABLES=a /SAVE=CLASS."
    dictionary = after(job, DATA).dictionary
    assert [dictionary.find(name).derivation for name in "abcgt"] == [None] * 5


def test_a_command_that_records_nothing_leaves_no_formula_standing(after, monkeypatch):
    @dataclass(frozen=True)
    class Doubling(Command):
        pass

    def double(session, _):
        session.active.program.assign("x", lambda cases: 2 * cases.batch.columns["x"])

    monkeypatch.setitem(_HANDLERS, Doubling, double)
    session = after("COMPUTE x = a.", DATA).session
    computed = session.active.dataset.dictionary.find("x").derivation
    run_command(session, Doubling(computed.span))
    doubled = session.active.dataset.dictionary.find("x").derivation
    assert computed.formula and not doubled.formula
    assert doubled.previous.derivation is computed


def test_the_commands_that_are_accounted_for_exist():
    with pytest.raises(StopIteration):  # once it has imported every handler
        handler_of(Command)
    assert {node.__name__ for node in _HANDLERS} >= tracing.ACCOUNTED_FOR
