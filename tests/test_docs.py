"""The manual's examples run, its excerpts are real, and its links lead somewhere."""

import re
from collections import Counter

import pytest

from tests.locations import PENGUINS, ROOT

PAGES = [ROOT / "README.md", ROOT / "samples" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SAMPLE_COMMANDS = re.findall(
    r"discrim ((?:--describe )?samples/[^`\n]*)\n", "".join(p.read_text("utf-8") for p in PAGES)
)


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), 1
        )
    ]


@pytest.mark.parametrize("job", blocks("spss"))
def test_an_example_job_runs_on_the_penguins_or_the_sample_that_it_names(run, job):
    if named := re.match(r"\* On (\S+)\.\n", job):
        report = run(job, ROOT / named[1])
        assert report.table("Summary of Results").footnotes[0].startswith("The groups differ")
        assert not report.messages("warning")
    else:
        report = run(job, None if job.startswith("MATRIX DATA") else PENGUINS)
    assert report.code == 0, report.stderr
    assert "Eigenvalues" in report.titles or "DISCRIMINANT" not in job


@pytest.mark.parametrize("arguments", SAMPLE_COMMANDS)
def test_a_command_on_a_sample_runs(cli, monkeypatch, arguments):
    monkeypatch.chdir(ROOT)
    assert cli(*arguments.split()).code == 0


@pytest.mark.parametrize("excerpt", blocks("output"))
def test_an_excerpt_is_what_the_penguins_job_prints(cli, excerpt):
    assert excerpt in cli(PENGUINS.with_suffix(".sps"), PENGUINS, "--width", 80).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_within_the_project_leads_to_a_file(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)[^)]*\)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_no_two_classes_share_a_name():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "discrim_cli").rglob("*.py"))
    names = Counter(
        name for text in sources for name in re.findall(r"^class ([A-Z]\w*)", text, re.M)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_each_file_that_the_architecture_names_exists():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    folders = ("discrim_cli", "grammar", "tests", "benchmarks")
    paths = [
        f"{path.as_posix()}{'/' * path.is_dir()}"
        for at in folders
        for path in (ROOT / at).rglob("*")
    ]
    paths += [f"/{folder}/" for folder in folders]
    for name in re.findall(r"`([\w/]+(?:/|\.py|\.lark))`", page):
        assert any(path.endswith(f"/{name}") for path in paths), name
