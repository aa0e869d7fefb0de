"""Names from headers, by SPSS's documented rules for a legal name."""

import pytest

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.headers import variable_names
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.origins import Demand
from discrim_cli.data.selection import ColumnChoice
from discrim_cli.errors import DataError, JobError, Span
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.nodes import Name


def selected(headers, names):
    dictionary = ColumnChoice(headers, Demand(), Span("data", 1)).dictionary({})
    lookup = Lookup(Workspace(Dataset(dictionary, tuple)), lambda remark: None)
    found = lookup.variables(tuple(Name(name, Span("job")) for name in names.split()))
    return {each.name: each.origin.place.column - 1 for each in found}


def test_headers_become_legal_and_distinct_names():
    headers = ["st 1", "mass (g)", "2nd", "", "by", "No.", "âge", "आयु", "st1", "V4"]
    names = ["st1", "massg", "@2nd", "V4_4", "by_", "No", "âge", "आयु", "st1_9", "V4"]
    assert variable_names(headers) == names


def test_a_name_matches_ignoring_case_and_then_punctuation():
    assert selected(["Sepal.Length", "AGE"], "sepal_length age") == {"sepal_length": 0, "AGE": 1}
    assert selected(["x_1", "x1"], "X1") == {"x1": 1}


def test_a_column_named_exactly_is_not_also_taken_loosely():
    with pytest.raises(JobError, match="no variable x_1"):
        selected(["x1"], "x1 x_1")


def test_colliding_headers_matter_only_when_used():
    assert selected(["st 1", "st1", "a"], "a") == {"a": 2}
    for headers in (["st 1", "st1"], ["st.1", "st_1"]):
        with pytest.raises(DataError, match="data:1: st1 could be any of the columns 1"):
            selected(headers, "st1")
