"""What a user can choose: the functions plotted, the files of figures, and the paper."""

import docx
import numpy as np
import pytest

import discrim_cli
from discrim_cli.errors import JobError
from tests.plots.studies import study

JOB, DATA = study("abcd")


def charts_of(report):
    return {item["title"]: item for item in report.items if item["kind"] == "chart"}


def test_any_two_functions_are_plotted_with_their_centroids_shares_and_territories(figures):
    report, _, charts = figures(JOB + " /PLOT=MAP COMBINED FUNCTIONS(3,1).", DATA)
    centroids = report.table("Functions at Group Centroids").array
    shares = report.table("Eigenvalues").column("% of Variance")
    for item in charts_of(report).values():
        assert [scale["label"] for scale in item["scales"]] == ["Function 3", "Function 1"]
    for stem in ("territorial-map", "combined-groups", "biplot"):
        series = charts[stem].series
        assert np.array([one.centre for one in series]) == pytest.approx(centroids[:, [2, 0]])
        assert np.array([one.points.mean(0) for one in series]) == pytest.approx(
            centroids[:, [2, 0]]
        )
        shown = [float(detail.partition("%")[0]) for detail in charts[stem].scale_details]
        assert shown == pytest.approx([shares[2], shares[0]], abs=0.05)
    structure = report.table("Structure Matrix")
    loadings = {row[-1]: values[[2, 0]] for row, values in zip(structure.rows, structure.array)}
    for name, point in charts["biplot"].arrows:
        assert point == pytest.approx(loadings[name])
    # With equal priors a place belongs to the nearest centroid.
    places = np.random.default_rng(0).normal(0, 3, (300, 2))
    scores = np.column_stack([places[:, 1], np.zeros(300), places[:, 0]])
    nearest = np.linalg.norm(scores[:, None] - centroids, axis=2).argmin(axis=1)
    assert charts["territorial-map"].regions(places).tolist() == nearest.tolist()


def test_a_function_that_is_not_there_is_named_and_the_first_two_are_drawn(run):
    report = run(JOB + " /PLOT=FUNCTIONS(1,4).", DATA)
    assert report.messages("warning") == [
        "function 4 cannot be plotted, as the analysis has only 3 functions"
    ]
    (chart,) = charts_of(report).values()
    assert [scale["label"] for scale in chart["scales"]] == ["Function 1", "Function 2"]
    assert "Casewise Statistics" not in report.titles


@pytest.mark.parametrize("numbers", ["2,2", "0,1", "1,2.5", "1"])
def test_functions_must_be_two_different_whole_numbers(run, numbers):
    assert run(f"{JOB} /PLOT=FUNCTIONS({numbers}).", DATA).code == 2


def test_figures_can_be_files_without_titles_beside_a_page_without_figures(run, tmp_path):
    folder, page = tmp_path / "figures", tmp_path / "report.html"
    flags = "--figures", folder, "--figure-formats", "PDF,svg", "--no-figure-titles", "--no-figures"
    assert run(JOB + " /PLOT=MAP.", DATA, *flags, "-o", page).code == 0
    assert {path.suffix for path in folder.iterdir()} == {".pdf", ".svg"}
    pdf = (folder / "01-loadings.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/FontFile2" in pdf and b"/Type3" not in pdf
    svg = (folder / "01-loadings.svg").read_text("utf-8")
    assert "Function 1" in svg and "Loadings" not in svg and "dashed lines" not in svg
    html = page.read_text("utf-8")
    assert "Structure Matrix" in html and "<svg" not in html and "Figure 1" not in html


@pytest.mark.parametrize(
    "flags",
    [
        ["--paper", "a4"],
        ["--no-figure-titles"],
        ["--figure-formats", "pdf"],
        ["--figures", "x", "--figure-formats", "eps"],
    ],
)
def test_a_flag_that_could_do_nothing_is_refused(run, flags):
    report = run(JOB + ".", DATA, *flags)
    assert report.code == 2
    assert flags[-2:][0] in report.stderr


@pytest.mark.parametrize(("paper", "size"), [("A4", (210, 297)), ("letter", (215.9, 279.4))])
def test_tables_and_pictures_fit_the_paper(run, tmp_path, paper, size):
    job, data = study("abc", 20)
    path = tmp_path / "report.docx"
    assert run(job + " /STATISTICS=CORR.", data, "-o", path, "--paper", paper).code == 0
    word = docx.Document(path)
    (page,) = word.sections
    assert (page.page_width.mm, page.page_height.mm) == pytest.approx(size, abs=0.05)
    room = page.page_width - page.left_margin - page.right_margin
    widths = [sum(column.width for column in table.columns) for table in word.tables]
    assert 0.9 * room < max(widths) <= room
    assert 0.9 * room < max(picture.width for picture in word.inline_shapes) <= room


def test_python_saves_on_a4_and_without_figures(tmp_path):
    import pandas as pd

    report, path = discrim_cli.run(JOB + ".", pd.DataFrame(DATA)), tmp_path / "report.docx"
    report.save(path, figures=False, paper="a4")
    word = docx.Document(path)
    assert (len(word.inline_shapes), round(word.sections[0].page_width.mm)) == (0, 210)
    with pytest.raises(JobError, match="no paper 'a3'"):
        report.save(path, paper="a3")
