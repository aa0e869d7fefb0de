"""A model file that is not as it was written gets an error that says where, and no traceback."""

import copy
import json

import pytest

from discrim_cli.discriminant.products.model_file.json_reader import load_model
from discrim_cli.errors import DataError
from tests.locations import FROZEN


def frozen(name):
    return json.loads((FROZEN / f"{name}.json").read_bytes())


def changed(content, path, value):
    content = place = copy.deepcopy(content)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return json.dumps(content)


def paths(value, above=()):
    """To every field, and to the first item of every list."""
    keys = value if isinstance(value, dict) else [0] if value and isinstance(value, list) else []
    for key in keys:
        yield (*above, key)
        yield from paths(value[key], (*above, key))


@pytest.fixture
def refusal(cli, tmp_path):
    def call(text):
        (tmp_path / "m.json").write_text(text)
        done = cli("--apply", tmp_path / "m.json", FROZEN / "cases.csv")
        assert (done.code, done.stdout) == (1, "")
        return done.stderr

    return call


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("linear", ["version"], 3, "version 3, and this discrim reads up to version 2"),
        ("linear", ["format"], "other", "not a model file"),
        ("linear", ["rule", "name"], "FOREST", "rule.name must be one of"),
        ("linear", ["rule"], {}, "rule.name is missing"),
        ("linear", ["origin"], [1, 2], "origin must be a list of 3 finite numbers"),
        ("linear", ["origin", 1], float("nan"), "origin must be a list of 3 finite numbers"),
        ("linear", ["within", 1], [1, 2], "within must be a table of 3 by 3"),
        ("linear", ["within", 0, 1], 500, "within must be symmetric"),
        ("linear", ["groups", 1, "prior"], 0.9, "the priors sum to 1.4"),
        ("linear", ["groups", 1, "values"], [1], "different groups"),
        ("linear", ["groups", 1, "means_from_origin", 0], 1e308, "too large"),
        ("linear", ["variables", 1, "name"], "X1", "a name of its own"),
        ("linear", ["functions", "rotation"], [[1, 1], [0, 1]], "must be orthogonal"),
        ("linear", ["threshold"], True, "threshold must be a finite number"),
        ("quadratic", ["groups", 0, "within", 0, 0], 900, "the sum of the groups' matrices"),
        ("neighbors", ["rule", "k"], 999, "too many"),
        ("kernel", ["cases", "groups", 0], 3, "whole numbers from 0 to 2"),
        ("kernel", ["cases", "weights", 0], 50, "sum to each group's weight"),
    ],
)
def test_a_wrong_field_is_named(refusal, name, path, value, cause):
    assert cause in refusal(changed(frozen(name), path, value))


def test_other_files_are_told_from_damaged_models(refusal, cli, tmp_path):
    whole = (FROZEN / "linear.json").read_text()
    assert "cut short" in refusal(whole[: len(whole) // 2])
    assert "not valid JSON" in refusal('{"a":' * 100_000)
    assert "not a model file" in refusal("")
    assert "not a model file" in refusal("g,x\n1,2\n")
    assert "this is PMML" in refusal("<?xml version='1.0'?>\n<PMML/>")
    assert "cannot read the model" in cli("--apply", tmp_path / "absent.json", "-").stderr


@pytest.mark.parametrize(
    "name", ["separate", "predictive-separate", "regularized", "neighbors", "prepared"]
)
def test_any_field_set_to_anything_is_loaded_or_refused_in_words(tmp_path, name):
    content, file = frozen(name), tmp_path / "m.json"
    values = [None, True, "\ud800", -1, 0, 1e-320, 1e308, 10**400, [], [[]], {}]
    for path in paths(content):
        refused = 0
        for value in values:
            file.write_text(changed(content, path, value))
            try:
                load_model(str(file))
            except DataError:
                refused += 1
        # The last two are null, and unread, in some rules' files.
        assert refused or path[-1] in ("written_by", "cases", "within"), path
