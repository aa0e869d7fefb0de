"""Seeded jobs on messy data: what a command prints depends on nothing but what stands before it."""

import random

import pandas as pd
import pytest

import discrim_cli

ANALYSES = [
    "DISCRIMINANT GROUPS=sex /VARIABLES=x y /STATISTICS=MEAN TABLE.",
    "DISCRIMINANT GROUPS=code /VARIABLES=x z /STATISTICS=MEAN.",
    "DISCRIMINANT GROUPS=code(1,3) /VARIABLES=ALL /STATISTICS=TABLE /PLOT=CASES(7).",
    "DISCRIMINANT GROUPS=sex /VARIABLES=x TO z /SELECT=code(1) /STATISTICS=TABLE.",
    "DISCRIMINANT GROUPS=sex /VARIABLES=code ok /CLASSIFY=MEANSUB /STATISTICS=CROSSVALID.",
    "AUTORECODE sex /INTO s{n} /PRINT.\nDISCRIMINANT GROUPS=s{n}(1,2) /VARIABLES=y z.",
    "AUTORECODE y code /INTO r{n} c{n} /PRINT.",
]
CHANGES = [
    "SORT CASES BY y.",
    "SORT CASES BY code (D).",
    "SELECT IF NOT MISSING(y).",
    "SELECT IF code <> '03'.",
    "SELECT IF sex <> 'NA' OR x > 0.",
    "SELECT IF x <> z.",
    "COMPUTE n{n} = NVALID(sex, y, code).",
    "COMPUTE l{n} = LAG(y) + $CASENUM.",
    "COMPUTE y = y * 2.",
    "RECODE y ('?' = 0) (CONVERT) INTO y{n}.",
    "COUNT k{n} = code y (1 THRU 2).",
    "MISSING VALUES sex ().",
    "MISSING VALUES code (3).",
    "MISSING VALUES y ('?').",
    "VALUE LABELS code 1 'one' 2 'two'.",
    "RENAME VARIABLES (x z = z x).",
    "DESCRIPTIVES y /SAVE.",
    "TEMPORARY.\nSELECT IF y > -1.\nEXECUTE.",
    "SPLIT FILE BY ok.",
    "SAVE OUTFILE='copy{n}.sav'.",
    "SAVE TRANSLATE OUTFILE='copy{n}.csv' /TYPE=CSV /FIELDNAMES /REPLACE.",
]


@pytest.fixture(params=range(25))
def study(request, tmp_path):
    """Commands, and the data as a file."""
    draw = random.Random(request.param)

    def messy(value, *others):
        return draw.choice(others) if draw.random() < 0.1 else value

    rows = [
        {
            "sex": messy(draw.choice("fm"), "NA", "", "."),
            "code": messy(draw.choice("123"), *draw.sample(["03", "1.0", "NA", ""], 2)),
            "x": messy(round(draw.gauss(0, 1), 2), "NA", ""),
            "y": messy(round(draw.gauss(0, 1), 2), *draw.sample(["?", "<0.1", "5%", ""], 2)),
            "z": round(draw.gauss(0, 1), 2),
            "ok": messy(draw.choice(["TRUE", "FALSE"]), "NA"),
        }
        for _ in range(70)
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "messy.csv", index=False)
    commands = [*draw.sample(CHANGES, 4), *draw.sample(ANALYSES, 3)]
    draw.shuffle(commands)
    return [each.format(n=n) for n, each in enumerate(commands)], tmp_path / "messy.csv"


def written(folder):
    files = {path.name: path.read_text() for path in folder.glob("copy*.csv")}
    return files | {path.name: pd.read_spss(path).to_csv() for path in folder.glob("copy*.sav")}


def test_appending_a_command_never_changes_what_came_before(run, study, tmp_path):
    commands, data = study
    items, files = [], {}
    for count in range(1, len(commands) + 1):
        longer = run("\n".join(commands[:count]), data)
        if longer.code == 2:  # a mistake stops the whole job
            break
        assert longer.items[: len(items)] == items, commands[:count]
        assert written(tmp_path).items() >= files.items(), commands[:count]
        items, files = longer.items, written(tmp_path)
    assert count > 1


def test_batches_of_three_cases_give_the_same_report(run, study, batches_of):
    commands, data = study
    whole = run("\n".join(commands), data)
    batches_of(3)
    cut = run("\n".join(commands), data)
    assert (cut.code, cut.titles) == (whole.code, whole.titles)
    assert cut.messages("warning") == whole.messages("warning")
    for one, other in zip(cut.tables(), whole.tables()):
        assert one.rows == other.rows
        assert one.array == pytest.approx(other.array, nan_ok=True, abs=1e-9)


def test_python_and_the_command_line_agree(run, study, tmp_path):
    commands, data = study
    printed, files = run("\n".join(commands), data), written(tmp_path)
    try:
        report, code = discrim_cli.run(tmp_path / "job.sps", data), 0
    except discrim_cli.DiscrimError as error:
        report, code = error.report, error.exit_code
    assert (code, written(tmp_path)) == (printed.code, files)
    if report:
        assert report.warnings == printed.messages("warning")
        assert [table.title for table in report.tables] == printed.titles
        for ours, theirs in zip(report.tables, printed.tables()):
            numbers = ours.to_frame().map(lambda cell: None if isinstance(cell, str) else cell)
            assert numbers.to_numpy(float) == pytest.approx(theirs.array, nan_ok=True)
