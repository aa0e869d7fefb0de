"""Whatever has become of the cache, a job is parsed as it would be without one."""

import shutil
import sys

import pytest
from lark import Lark

from discrim_cli.syntax import grammars
from discrim_cli.syntax.job import parse_job
from tests.locations import ROOT

JOB = (ROOT / "samples" / "penguins-pasted.sps").read_text(encoding="utf-8")


@pytest.fixture
def parse(tmp_path, monkeypatch):
    """Parses as a new process would, and gives the plan and how many parsers were built."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    built, build = [], Lark.__init__

    def counting(self, text, **options):
        built.append(text)
        build(self, text, **options)

    def call(job="DISCRIMINANT GROUPS=g(1,2) /VAR=a TO c /STAT=MEAN."):
        built.clear()
        grammars.load_grammar.cache_clear()
        return parse_job(job), len(built)

    parse_job("EXECUTE.")  # the lexicon is kept for the life of the process
    monkeypatch.setattr(Lark, "__init__", counting)
    return call


def test_a_second_run_builds_nothing_and_makes_the_same_plan(parse):
    (first, built), (second, rebuilt) = parse(JOB), parse(JOB)
    assert (second, rebuilt) == (first, 0) and built > 3


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda kept: kept[:-9], lambda kept: kept.replace(b'"MEAN"', b'"MEAT"')],
)
def test_a_damaged_file_is_built_again(parse, tmp_path, damage):
    plan, _ = parse()
    (path,) = tmp_path.glob("discrim/discriminant*")
    path.write_bytes(damage(path.read_bytes()))
    assert [parse(), parse()] == [(plan, 1), (plan, 0)]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such permissions")
def test_a_file_that_others_can_write_is_not_read(parse, tmp_path):
    plan, _ = parse()
    next(tmp_path.glob("discrim/discriminant*")).chmod(0o666)
    assert parse() == (plan, 1)


def test_a_cache_that_cannot_be_written_is_done_without(parse, tmp_path):
    shutil.rmtree(tmp_path / "discrim", ignore_errors=True)
    (tmp_path / "discrim").write_text("in the way")
    assert parse() == parse()
    assert parse()[1] == 1
