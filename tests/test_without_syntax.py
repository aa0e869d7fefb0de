"""--groups and --describe, on made-up data. scikit-learn gives the expected hit rate."""

import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from tests.conftest import Report

RANDOM = np.random.default_rng(5)
KINDS = np.repeat(["ill", "well"], 20)
MEASURES = ["Length (mm)", "Mass, dry", "2020"]
FRAME = pd.DataFrame(
    {
        "Patient ID": np.arange(101, 141),
        "State of health": KINDS,
        "code": np.where(KINDS == "ill", 1, 0),
        **{name: RANDOM.normal(KINDS == "ill").round(2) for name in MEASURES},
        "site": RANDOM.choice(["north", "south", "NA"], 40),
        "version": 3,
        "rare": [1.5, 2.5, *[None] * 38],
    }
)
GROUPS = ("--groups", "State of health")


@pytest.fixture
def data(tmp_path):
    FRAME.to_csv(tmp_path / "data.csv", index=False)
    return tmp_path / "data.csv"


@pytest.fixture
def report(cli):
    def call(*argv, stdin=b""):
        done = cli(*argv, "--format", "json", stdin=stdin)
        return Report(done.code, done.stderr, json.loads(done.stdout)["items"])

    return call


def test_the_report_is_short_and_its_rate_is_that_of_the_measurements(report, data):
    found = report(data, *GROUPS)
    assert (found.code, found.stderr) == (0, "")
    assert found.titles == [
        "Summary of Results",
        "Group Means and Standard Deviations",
        "Eigenvalues",
        "Structure Matrix",
        "Validated Classification Results",
    ]
    rule = LinearDiscriminantAnalysis(priors=[0.5, 0.5])
    predicted = cross_val_predict(rule, FRAME[MEASURES], KINDS, cv=LeaveOneOut())
    assert found.tables()[0].column("Percent Correct") == [100 * np.mean(predicted == KINDS)]
    assert (
        found.tables()[-1].array[:2, :2].tolist() == pd.crosstab(KINDS, predicted).values.tolist()
    )


def test_the_job_says_what_it_left_out_and_gives_the_same_report(cli, report, data):
    job = cli(data, *GROUPS, "--print-job").stdout
    for left_out in ("identifiers: PatientID", "other codes: code", "text: site", "missing: rare"):
        assert left_out in job
    head, *rest = report(data, *GROUPS).items
    assert head["text"] + "\n" == job
    assert report("-", data, stdin=job.encode()).items == rest


def test_data_from_a_pipe_gives_the_same_report(report, data):
    assert report("-", *GROUPS, stdin=data.read_bytes()).items == report(data, *GROUPS).items


def test_flags_take_headers_as_the_file_spells_them(cli, report, data):
    flags = [data, *GROUPS, "--variables", "Mass, dry,2020,site", "--positive", "ILL"]
    job = " ".join(cli(*flags, "--id", "patient id", "--print-job").stdout.split())
    assert "=Massdry @2020 site /CATEGORICAL=site /ID=PatientID /POSITIVE='ill'" in job
    assert "Diagnostic Accuracy" in report(*flags).titles


def test_a_positive_group_may_be_named_by_its_label(cli, tmp_path):
    frame, path = FRAME[["code", "2020"]].set_axis(["code", "x"], axis=1), tmp_path / "data.sav"
    pyreadstat.write_sav(frame, path, variable_value_labels={"code": {0: "well", 1: "ill"}})
    assert "/POSITIVE=0 " in cli(path, "--groups=code", "--positive=well", "--print-job").stdout


def test_wide_data_is_shrunken(cli, report, tmp_path):
    wide = pd.DataFrame(RANDOM.normal(size=(40, 60)), columns=range(400, 460)).assign(g=KINDS)
    wide.to_csv(path := tmp_path / "wide.csv", index=False)
    assert "=@400 TO @459 /RULE=SHRINKAGE" in cli(path, "--groups=g", "--print-job").stdout
    assert report(path, "--groups=g").tables()[0].column("Variables") == [60]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "--describe"),
        ([], "--groups COLUMN"),
        (["--groups", "State of helth"], "Did you mean State of health?"),
        (["--groups", "Length (mm)"], "These could be: Stateofhealth"),
        ([*GROUPS, "--positive", "sick"], "Its groups are ill and well."),
        (["--subjects", "site"], "--subjects refines --groups"),
        (["-e", "DISCRIMINANT GROUPS=code /VARIABLES=2020."], "headed 2020 is @2020"),
    ],
)
def test_a_mistake_is_shown_the_way_on(cli, data, flags, words):
    done = cli(data, *flags)
    assert done.code == 2 and words in " ".join(done.stderr.split())


def test_describe_lists_each_variable_as_a_job_must_name_it(report, data):
    table = report("--describe", data).table("Variables")
    lines = {row[0]: (row[1], *values) for row, values in zip(table.rows, table.values)}
    low, high = FRAME["2020"].min(), FRAME["2020"].max()
    assert lines["@2020"] == ("2020", "number", 0, f"{low:g} to {high:g}")
    assert lines["Stateofhealth"] == ("State of health", "text", 0, "ill (20), well (20)")
    assert lines["site"][1:3] == ("text", sum(FRAME.site == "NA"))
    assert lines["rare"] == ("", "number", 38, "1.5 (1), 2.5 (1)")


@pytest.mark.parametrize("name", ["a.html", "a.md", "a.docx", "a.xlsx"])
def test_every_format_can_show_the_job(cli, data, tmp_path, name):
    assert cli(data, *GROUPS, "--no-figures", "-o", tmp_path / name).code == 0
    if name in ("a.html", "a.md"):
        assert "rare.\nDISCRIMINANT GROUPS" in (tmp_path / name).read_text("utf-8")


def test_the_answer_is_one_table_on_the_first_screen(cli, data):
    screen = cli(data, *GROUPS, "--width", "80").stdout.splitlines()[:24]
    assert "Summary of Results" in screen and not any("continued" in line for line in screen)
    assert any(line.startswith("The groups differ") for line in screen)


def test_replicates_under_a_sample_number_are_no_measurement(cli, tmp_path):
    samples = np.repeat(np.arange(1, 15), 3)
    frame = pd.DataFrame({"g": samples % 2, "sample": samples, "x": RANDOM.normal(size=42)})
    frame.to_csv(tmp_path / "data.csv", index=False)
    job = cli(tmp_path / "data.csv", "--groups", "g", "--print-job").stdout
    assert "as identifiers: sample" in job and "/VARIABLES=x " in job


def test_many_groups_get_a_row_each_with_their_commonest_mistake(cli, tmp_path):
    groups = np.repeat(np.arange(12), 4)
    x = 10.0 * groups + np.tile([-0.3, -0.1, 0.1, 0.301], 12)
    x[4] = 20  # one case of group 1 lies amid group 2
    pd.DataFrame({"g": groups, "x": x}).to_csv(tmp_path / "data.csv", index=False)
    text = cli(tmp_path / "data.csv", "--groups", "g").stdout
    rows = [line.split() for line in text.partition("Validated Class")[2].splitlines()]
    assert ["0", "4", "100.0"] in rows and ["1", "4", "75.0", "2", "25.0"] in rows
    assert "E-4" not in text  # group 0's mean of .00025
