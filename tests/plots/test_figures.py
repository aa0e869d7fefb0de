"""The figures: what they show against the tables and geometry, and that they can be read."""

import re
import subprocess
import sys
import warnings
from itertools import combinations
from xml.etree import ElementTree

import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Bbox

from discrim_cli.discriminant.sections.plots import print_figures
from discrim_cli.render.figures import drawn, figure_bytes
from discrim_cli.render.figures.borders import borders_of
from discrim_cli.render.figures.theme import point_style, settings
from discrim_cli.render.formats import render
from discrim_cli.render.style import Style
from discrim_cli.report.chart import Chart, Scale
from discrim_cli.report.summary_charts import selection_stability
from tests.locations import IRIS
from tests.plots.studies import study

AWKWARD = ["_first", "$5 to $10", r"$\frac$", "<script>&amp;", "日本語", "url(#a) #1a1a1b"]


def test_figures_add_what_plot_did_not_ask_for_and_stay_out_of_text_and_json(figures):
    job, data = study("abc")
    _, document, charts = figures(job + " /PLOT=MAP.", data)
    assert [stem for stem, chart in charts.items() if not chart.graphic_only] == ["territorial-map"]
    for format in ("text", "json"):
        output = render(document, format, Style()).decode()
        assert "Territorial Map" in output
        assert "Loadings" not in output
        assert "Combined-Groups" not in output


def test_loadings_and_the_heat_map_hold_the_printed_tables(figures):
    job, data = study("abc", spread=0.7)
    report, _, charts = figures(job + " /STATISTICS=CROSSVALID.", data)
    structure, results = report.table("Structure Matrix"), report.table("Classification Results")
    assert [[row] for row in charts["loadings"].rows] == structure.rows
    assert charts["loadings"].values == pytest.approx(structure.array)
    for kind, values in ("Count", "counts"), ("%", "shades"):
        rows = [row[:2] == ["Cross-validated", kind] for row in results.rows]
        assert getattr(charts["classification"], values) == pytest.approx(results.array[rows, :3])


def test_stability_is_in_percent_with_the_most_selected_first():
    chart = selection_stability(["a", "b", "c"], np.array([0.25, 1, 0]), "8 samples")
    assert (chart.rows, chart.values.tolist()) == (["b", "a", "c"], [[100], [25], [0]])
    assert figure_bytes(chart, "png").startswith(b"\x89PNG")


def test_a_round_region_has_a_circle_for_its_border_and_leaves_a_hole_in_the_other():
    scales = [Scale("x", -2, 3), Scale("y", -1.5, 1.5)]
    paths = borders_of(lambda points: (np.hypot(*points.T) < 1).astype(int), scales).paths
    assert np.hypot(*paths[1].vertices.T) == pytest.approx(1, abs=5e-4)
    areas = [
        (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 for x, y in (p.T for p in paths[0].to_polygons())
    ]
    hole, whole = sorted(areas, key=abs)
    assert -hole * np.sign(whole) == pytest.approx(np.pi, rel=1e-3)
    assert abs(whole) > 5 * 3


def test_svgs_repeat_share_no_id_and_keep_labels_as_text(figures):
    job, data = study(AWKWARD)
    charts, ids = figures(job + ".", data)[2], []
    for stem, chart in charts.items():
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            svg = figure_bytes(chart, "svg")
        root = ElementTree.fromstring(svg)
        own = [element.get("id") for element in root.iter() if element.get("id")]
        values = " ".join(value for element in root.iter() for value in element.attrib.values())
        assert set(re.findall(r"#(c\w{8}-\w+)", values)) == set(own)
        assert svg.startswith(b"<svg")
        assert b"<style" not in svg
        assert "currentColor" in values
        assert root.get("aria-label") == chart.description
        if stem != "loadings":
            assert set(AWKWARD) <= set(root.itertext())
        ids += own
    assert len(ids) == len(set(ids))
    chart = charts["territorial-map"]
    for format in ("svg", "png", "pdf"):
        first = figure_bytes(chart, format)
        with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
            assert figure_bytes(chart, format) == first


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize(
    ("groups", "variables", "spread"),
    [(2, 3, 1), (3, 3, 3000), (8, 1, 2), (14, 33, 1), (30, 6, 2), (12, 1, 2)],
)
def test_no_words_overlap_or_are_cut(figures, monkeypatch, groups, variables, spread):
    names = [f"{own} " + "WIDE WORDS of a long label " * (own % 3) for own in range(groups)]
    job, data = study(names, variables, spread)
    labels = f"VARIABLE LABELS v0 '{'A long name ' * 8}' /g '{'The grouping ' * 7}'.\n"
    boxes = []

    def measure(renderer, gc, x, y, text, font, angle, ismath=False, mtext=None):
        width, height, descent = renderer.get_text_width_height_descent(text, font, False)
        y = renderer.height - y
        level = Bbox.from_bounds(x, y - descent, width, height)
        upright = Bbox.from_bounds(x + descent - height, y, height, width)
        boxes.append((text, (upright if angle else level).padded(-0.5)))

    monkeypatch.setattr(RendererAgg, "draw_text", measure)
    for chart in figures(labels + job + ".", data)[2].values():
        boxes.clear()
        with matplotlib.style.context(["default", settings()]):
            sheet = drawn(chart, titled=True)
            sheet.figure.canvas.draw()
            page = sheet.extent().padded(0.08).transformed(sheet.figure.dpi_scale_trans)
        assert len(boxes) > 5
        assert not [text for text, box in boxes if page.count_contains(box.corners()) < 4]
        assert not [
            (a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)
        ]


def test_seventy_two_series_differ_in_colour_or_marker():
    assert len({(s["color"], s["marker"]) for s in map(point_style, range(72))}) == 72


def test_text_plots_do_not_import_matplotlib():
    job = "DISCRIMINANT GROUPS=species /VARIABLES=sepal_length TO petal_width /PLOT=MAP COMBINED."
    script = (
        f"import sys; from discrim_cli.cli import main; main(['-e', {job!r}, {str(IRIS)!r}]);"
        " sys.exit('matplotlib' in sys.modules)"
    )
    process = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (process.returncode, b"Territorial Map" in process.stdout) == (0, True)


def test_a_matrix_without_cases_gives_the_map_of_its_cases_and_the_loadings(fits, run):
    job, data = study("abc")
    job = job.replace("=g", "=g(1,3)") + " /PLOT=MAP COMBINED"
    data["g"] = ["abc".index(name) + 1 for name in data["g"]]
    report = run(f"{job} /MATRIX=OUT(*).\n{job} /MATRIX=IN(*).", data)
    assert report.code == 0
    print_figures(fits[-1], {})
    charts = [item for item in fits[-1].document.items if isinstance(item, Chart)]
    of_cases, _, of_matrix, loadings, biplot = charts
    points = np.random.default_rng(1).normal(0, 3, (200, 2))
    assert of_matrix.regions(points).tolist() == of_cases.regions(points).tolist()
    assert not any(len(series.points) for series in of_matrix.series)
    assert loadings.stem == "loadings"
    assert b"Loading" in figure_bytes(biplot, "svg")
    assert b"Group centroid" in figure_bytes(of_matrix, "svg")
