"""The figures for a paper: what they show against hand calculations, and where they stand."""

import re
from itertools import combinations, pairwise

import matplotlib.style
import numpy as np
import pytest
from matplotlib.patches import FancyArrow, PathPatch

from discrim_cli.render.figures import drawn, figure_bytes
from discrim_cli.render.figures.naming import mark_strays
from discrim_cli.render.figures.plot import Plot
from discrim_cli.render.figures.theme import SMALL_TYPE, settings
from discrim_cli.render.outline import illustrated
from discrim_cli.report.chart import Bars, Chart
from discrim_cli.report.model import Table
from tests.locations import IRIS
from tests.plots.studies import study

IRIS_JOB = "DISCRIMINANT GROUPS=species /VARIABLES=sepal_length TO petal_width"
THIRTY = [f"The people of valley {number}" for number in range(30)]


@pytest.fixture(autouse=True)
def theme():
    with matplotlib.style.context(["default", settings()]):
        yield


def words(chart):
    return [text.get_text() for text in drawn(chart, titled=False).figure.texts]


def arrays(data):
    x = np.column_stack([values for name, values in data.items() if name != "g"])
    groups = np.unique(data["g"], return_inverse=True)[1]
    means = np.array([x[groups == own].mean(axis=0) for own in range(groups.max() + 1)])
    residuals = x - means[groups]
    return x, groups, means, residuals.T @ residuals / (len(x) - len(means))


def test_the_axes_give_fishers_shares_of_variance_but_json_keeps_its_labels(figures):
    report, _, charts = figures(IRIS_JOB + " /PLOT=COMBINED.", IRIS)
    for stem in ("combined-groups", "separate-groups", "territorial-map", "biplot"):
        shown = words(charts[stem])
        assert "Function 1 (99.1% of variance)" in shown
        assert "Function 2 (.9% of variance)" in shown
    (chart,) = [item for item in report.items if item["kind"] == "chart"]
    assert [scale["label"] for scale in chart["scales"]] == ["Function 1", "Function 2"]


def test_a_tick_stands_where_its_number_is_on_the_scale():
    plot = Plot.alone((-0.25, 0.75), (30_000, 0), height=3, width=5)
    plot.x_axis()
    plot.y_axis()
    places = {text.get_text(): text.get_position() for text in plot.sheet.figure.texts}
    assert [places[text][0] for text in ("−0.2", "0.0", "0.5")] == pytest.approx([0.25, 1.25, 3.75])
    assert [places[text][1] for text in ("0", "20,000")] == pytest.approx([0, -2])


def test_the_biplots_arrows_are_the_loadings_times_the_stated_factor(figures):
    report, _, charts = figures(IRIS_JOB + ".", IRIS)
    structure, chart = report.table("Structure Matrix"), charts["biplot"]
    loadings = {row[-1]: values for row, values in zip(structure.rows, structure.array)}
    sheet = drawn(chart, titled=False)
    texts = {text.get_text(): text.get_position() for text in sheet.figure.texts}
    (factor,) = [float(text[10:]) for text in texts if text.startswith("Loading × ")]
    unit = (texts["−8"][0] - texts["−10"][0]) / 2
    arrows = [one.get_xy() for one in sheet.figure.artists if isinstance(one, FancyArrow)]
    assert len(arrows) == 4
    for spot, corners in zip(chart.arrows, arrows):
        tip, tail = corners[0], corners[3:5].mean(axis=0)
        assert (tip - tail) / unit == pytest.approx(factor * loadings[spot.label], abs=1e-6)
        assert spot.label in texts


def test_loadings_show_first_the_variables_in_the_functions(figures):
    job, data = study("ab", 2)
    # Forty near copies load more than the second variable, but add nothing to the first.
    rng, first = np.random.default_rng(0), np.repeat([0, 9.0], 12) + data["v0"]
    data["v0"] = first
    data |= {f"v{k}": first + rng.normal(0, 1e-4, 24) for k in range(2, 42)}
    _, _, charts = figures(job.replace("v1", "v41") + ".", data)
    rows = charts["loadings"].rows
    assert rows[:2] == ["v0", "v1"]
    assert len(rows) == 30
    assert all(row.endswith(" †") for row in rows[2:])


def spectra(names, smooth=True):
    rng, g = np.random.default_rng(2), np.repeat([1, 2, 3], 25)
    bands = np.sin(np.outer(g, np.linspace(0, 3, len(names))))
    x = rng.normal(size=bands.shape) + (
        3 * bands if smooth else rng.normal(size=bands[:3].shape)[g - 1]
    )
    return "DISCRIMINANT GROUPS=g /VARIABLES=ALL.", {"g": g, **dict(zip(names, x.T))}


@pytest.mark.parametrize(
    ("pattern", "numbers"),
    [("{}", range(1100, 1260, 4)), ("{}.5", range(4000, 3960, -1)), ("nm{}", range(400, 440))],
)
def test_loadings_of_wavelengths_are_a_curve_through_the_structure_matrix(
    figures, pattern, numbers
):
    report, _, charts = figures(*spectra([pattern.format(number) for number in numbers]))
    table, chart = report.table("Structure Matrix"), charts["loadings"]
    positions = [float(re.sub("[^0-9.]", "", row[-1])) for row in table.rows]
    assert np.floor(chart.scales[0][1:]).tolist() == [numbers[0], numbers[-1]]
    for curve, values in zip(chart.curves, table.array.T, strict=True):
        assert dict(curve.points) == pytest.approx(dict(zip(positions, values)))
    assert b"Function 2" in figure_bytes(chart, "svg")


@pytest.mark.parametrize(
    "names",
    [
        [f"gene{number}" for number in range(40)],
        [str(number * 7 % 41) for number in range(40)],
        [str(number) for number in range(1100, 1120)],
    ],
)
def test_names_that_only_count_or_are_unordered_or_few_keep_their_bars(figures, names):
    assert isinstance(figures(*spectra(names, smooth=False))[2]["loadings"], Bars)


def test_the_tree_joins_groups_at_their_mean_mahalanobis_distance(figures):
    job, data = study("abcdefghij", 4)
    tree = figures(job + ".", data)[2]["distance-tree"]
    _, _, means, pooled = arrays(data)
    gaps = means[:, None] - means
    distances = np.sqrt(np.einsum("abi,ij,abj->ab", gaps, np.linalg.inv(pooled), gaps))
    clusters = {own: [own] for own in range(10)}
    for node, (first, second, height) in enumerate(tree.joins, 10):
        between = {
            pair: distances[np.ix_(*map(clusters.get, pair))].mean()
            for pair in combinations(clusters, 2)
        }
        assert min(between, key=between.get) == (first, second)
        assert height == pytest.approx(between[first, second])
        clusters[node] = clusters.pop(first) + clusters.pop(second)
    assert len(clusters) == 1
    assert set("abcdefghij") <= set(words(tree))


def test_neighbouring_territories_of_thirty_groups_differ_in_colour(figures):
    from scipy.spatial import Voronoi

    job, data = study(THIRTY, 2, 4)
    chart = figures(job + ".", data)[2]["territorial-map"]
    centres = np.array([one.centre for one in chart.series])
    regions = [one for one in drawn(chart, False).figure.artists if isinstance(one, PathPatch)]
    assert [r.get_path().contains_point(c) for r, c in zip(regions, centres)] == [True] * 30
    cells = Voronoi(centres)
    inside = ((cells.vertices > centres.min(axis=0)) & (cells.vertices < centres.max(axis=0))).all(
        1
    )
    pairs = [
        pair
        for pair, ends in zip(cells.ridge_points, cells.ridge_vertices)
        if min(ends) >= 0
        and inside[ends].all()
        and np.ptp(cells.vertices[ends], axis=0).max() > 0.2
    ]
    assert len(pairs) > 30
    assert all(regions[a].get_facecolor() != regions[b].get_facecolor() for a, b in pairs)


@pytest.mark.parametrize("names", [THIRTY, [f"site {number}" for number in range(12)]])
def test_each_of_many_centroids_has_a_label_and_none_an_ellipse(figures, names):
    job, data = study(names, 3, 3)
    chart = figures(job + ".", data)[2]["combined-groups"]
    texts = drawn(chart, False).figure.texts
    on_the_plot = {text.get_text() for text in texts if text.get_bbox_patch()}
    key = {text.get_text() for text in texts if text.get_size() == SMALL_TYPE} - on_the_plot
    if len(names) == 12:
        assert (on_the_plot, key) == (set(names), set())
    else:
        assert on_the_plot == {str(number) for number in range(1, 31)}
        assert key == {f"{number} {name}" for number, name in enumerate(sorted(names), 1)}
    assert chart.outline_label not in words(chart)


def test_two_groups_are_overlaid_with_the_cut_of_the_textbook(figures):
    job, data = study("ab", spread=0.8)
    report, _, charts = figures(job + " /PRIORS=.8 .2.", data)
    first, second = report.table("Functions at Group Centroids").array[:, 0]
    chart = charts["combined-groups"]
    assert chart.overlaid
    assert chart.cut.point == pytest.approx([(first + second) / 2 + np.log(4) / (second - first)])
    assert chart.cut.label in words(chart)
    assert figures(job + " /RULE=QUADRATIC.", data)[2]["combined-groups"].cut is None


def tables_before(items):
    """For each chart, its stem and the title of the table that it follows."""
    title = None
    for item in items:
        if isinstance(item, Table):
            title = item.title
        elif isinstance(item, Chart):
            yield item.stem, title


def test_each_figure_follows_its_table(figures):
    job, data = study("abcdefghij", 4)
    job += " /ROTATE=STRUCTURE /PLOT=COMBINED /STATISTICS=TABLE DISTANCE."
    document = figures(job, data)[1]
    assert dict(tables_before(illustrated(document))) == {
        "loadings": "Rotated Structure Matrix",
        "biplot": "Rotated Structure Matrix",
        "combined-groups": "Functions at Group Centroids",
        "separate-groups": "Functions at Group Centroids",
        "distance-tree": "Distances Between Groups",
        "territorial-map": "Prior Probabilities for Groups",
        "classification": "Classification Results",
    }


def test_a_figure_stays_in_its_own_subfile(run, tmp_path):
    job, data = study("ab")
    data["half"] = [1, 2] * 12
    page = tmp_path / "report.html"
    assert run(f"SORT CASES BY half.\nSPLIT FILE BY half.\n{job}.", data, "-o", page).code == 0
    captions = re.findall("<figcaption><span>.*?</span> (.*?)<", page.read_text("utf-8"))
    assert [b for a, b in pairwise(captions) if a == "Structure Matrix"] == ["Loadings"] * 2


@pytest.mark.parametrize("subcommand", ["/SUMMARY", "/VALIDATE=LOO"])
def test_the_figures_of_repeated_cases_show_them_left_out_by_subject(figures, subcommand):
    rng, owners = np.random.default_rng(3), np.repeat(np.arange(12), 5)
    x = rng.normal(size=(12, 4))[owners] + rng.normal(0, 0.3, (60, 4))
    groups = owners % 2
    data = {"g": groups, "who": owners, **{f"v{k}": v for k, v in enumerate(x.T)}}
    job = f"DISCRIMINANT GROUPS=g /VARIABLES=v0 TO v3 /SUBJECTS=who {subcommand}."
    charts, odds = figures(job, data)[2], np.zeros(60)
    for owner in range(12):
        kept = owners != owner
        _, _, means, pooled = arrays({"g": groups[kept], "x": x[kept]})
        odds[~kept] = (x[~kept] - means.mean(axis=0)) @ np.linalg.solve(pooled, means[1] - means[0])
    counts = [[np.sum((groups == a) & ((odds > 0) == b)) for b in (0, 1)] for a in (0, 1)]
    assert charts["classification"].counts.tolist() == counts
    area = (odds[groups == 1, None] > odds[groups == 0]).mean()
    x, y = charts["roc-curve"].curves[-1].points.T
    assert np.diff(x) @ (y[1:] + y[:-1]) / 2 == pytest.approx(area, abs=2e-3)


def test_a_territory_that_lacks_its_centroid_is_labelled_inside_itself(figures):
    job, data = study([f"g{number}" for number in range(12)], 5, 2)
    chart = figures(job + ".", data)[2]["territorial-map"]
    plot = Plot.alone((-8, 8), (-8, 8), 4)
    strays = mark_strays(plot, chart)
    grid = np.random.default_rng(0).uniform(-8, 8, (5000, 2))
    away = {key for key, centre in chart.centres.items() if chart.regions(centre[None]) != key}
    assert set(strays) >= away & set(chart.regions(grid).tolist()) != set()
    assert chart.regions(np.array(list(strays.values()))).tolist() == list(strays)


def test_many_groups_on_one_function_stand_in_rows_by_their_means(figures):
    job, data = study(THIRTY, 1)
    shown = [
        text for text in words(figures(job + ".", data)[2]["combined-groups"]) if text in THIRTY
    ]
    assert shown == [sorted(THIRTY)[own] for own in arrays(data)[2][:, 0].argsort()]
