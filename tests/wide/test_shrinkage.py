"""RULE=SHRINKAGE against its definition on the full matrix, and against refitting."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.special import softmax

from tests.discriminant.reading import classified
from tests.rules import refits
from tests.rules.test_rules import LISTING, PRIORS, assert_lists, listed
from tests.wide.definitions import shrinkage_posteriors, shrunken, study_of

SHAPES = {"wide": ((7, 9, 8), 40), "square": ((7, 9, 8), 15), "tall": ((20, 26, 22), 4)}


@pytest.mark.parametrize("weights", [None, "fractional"])
@pytest.mark.parametrize("shape", SHAPES)
def test_it_equals_its_definition_and_leave_one_out_equals_refitting(run, shape, weights):
    study = study_of(*SHAPES[shape], weights=weights)
    report = run(study.job(f"/RULE=SHRINKAGE {LISTING}"), study.data)
    assert weights or not report.messages("warning")
    intensities = [row[0] for row in report.table("Classification Rule").values[2:]]
    np.testing.assert_allclose(intensities, shrunken(study)[1:])
    assert_lists(report, "Original", shrinkage_posteriors(study, study.values, PRIORS))
    left_out = refits.left_out(study, lambda *given: shrinkage_posteriors(*given, PRIORS))
    assert_lists(report, "Cross-validated", left_out)


def test_functions_loadings_and_fishers_functions_come_from_the_shrunken_matrix(run):
    study = study_of(*SHAPES["wide"])
    report = run(study.job("/RULE=SHRINKAGE /STATISTICS=RAW COEFF"), study.data)
    matrix = shrunken(study)[0]
    values, vectors = eigh((study.total - study.within) / (study.n - study.g), matrix)
    np.testing.assert_allclose(report.table("Eigenvalues").array[:, 0], values[:-3:-1])
    raw = report.table("Canonical Discriminant Function Coefficients").array[:-1]
    np.testing.assert_allclose(abs(raw), abs(vectors[:, :-3:-1]), atol=1e-9)
    table = report.table("Structure Matrix")
    loadings = (matrix @ raw / np.sqrt(np.diag(matrix))[:, None])[
        [study.names.index(name) for (name,) in table.rows]
    ]
    np.testing.assert_allclose(table.array, loadings)
    fisher = report.table("Classification Function Coefficients").array
    np.testing.assert_allclose(
        softmax(study.values @ fisher[:-1] + fisher[-1], axis=1),
        shrinkage_posteriors(study, study.values, np.ones(3) / 3),
        atol=1e-8,
    )
    assert report.table("Wilks' Lambda").column("Sig.") == [None, None]


def test_a_change_of_all_units_and_a_constant_predictor_change_nothing(run):
    study = study_of(*SHAPES["wide"])
    values = np.column_stack([study.values * 1e-9, np.ones(24)])
    other = replace(study, values=values, names=(*study.names, "x41"))
    first, second = (
        listed(run(each.job(f"/RULE=SHRINKAGE {LISTING}"), each.data), "Cross-validated")
        for each in (study, other)
    )
    np.testing.assert_allclose(first, second, atol=1e-8)


@pytest.mark.parametrize("shape", ["wide", "tall"])
def test_a_case_that_alone_makes_a_variable_vary_is_judged_without_that_variable(run, shape):
    study = study_of(*SHAPES[shape])
    values = np.column_stack([study.values, np.eye(len(study.groups))[0]])
    other = replace(study, values=values, names=(*study.names, f"x{study.p + 1}"))
    first, second = (
        listed(run(each.job(f"/RULE=SHRINKAGE {LISTING}"), each.data), "Cross-validated")[0]
        for each in (study, other)
    )
    np.testing.assert_allclose(first, second, atol=1e-9)


@pytest.mark.parametrize("rules", ["LINEAR SHRINKAGE", "SHRINKAGE LINEAR"])
def test_in_a_comparison_each_rule_has_the_rate_that_it_has_alone(run, rules):
    study = study_of(*SHAPES["square"], effect=0.3)
    table = run(study.job(f"/RULE={rules}"), study.data).table("Comparison of Rules")
    alone = [
        np.trace(classified(report, "Cross-validated")) / 24 * 100
        for rule in rules.split()
        for report in [run(study.job(f"/RULE={rule} /STATISTICS=CROSSVALID"), study.data)]
    ]
    assert alone[0] != alone[1]
    np.testing.assert_allclose(table.column("Percent Correct", "Cross-validated"), alone)
