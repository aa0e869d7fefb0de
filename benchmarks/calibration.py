"""Whether SUMMARY's and VALIDATE's results keep their promises, where the truth is known.

python benchmarks/calibration.py [summary] [size] [coverage]
"""

import sys
from collections import defaultdict

import numpy as np
from designs import DESIGNS
from scipy.linalg import eigh
from simulation import analyse, noise

STEPWISE = "/METHOD=WILKS /FIN=3.84"
SUMMARY_SETS, POWER_SETS = 400, 100
MOST_REJECTED, MOST_BIAS = 7.5, 2
NULL_SETS, PERMUTATIONS = 600, 99
COVERAGE_SETS, RESAMPLES, GROUP_SIZE = 200, 199, 40

# Three normal groups. Neighbouring predictors correlate at .3; the last four means are equal.
MEANS = np.pad([[0, 0, 0, 0], [1.2, 0.8, 0, 0.8], [2.4, 0, 0.8, 0]], [(0, 0), (0, 4)])
PREDICTORS = MEANS.shape[1]
COVARIANCE = 0.3 ** np.abs(np.subtract.outer(range(PREDICTORS), range(PREDICTORS)))


def summarized(design, seeds, differ):
    studies = [design.study(seed, differ) for seed in seeds]
    data_sets = [np.column_stack([each.x, *each.others.values()]) for each in studies]
    asked = f"{design.subcommands} /SUMMARY"
    return analyse(studies[0].groups, data_sets, asked, tuple(studies[0].others), design.before)


def figures(reports, column):
    """NaN for an empty cell."""
    return np.array([report["Summary of Results"][column] for report in reports], dtype=float)


def usual_sig(report):
    table = report.get("Wilks' Lambda")
    sig = next(iter(table.values()))[-1] if table else None
    return 1 if sig is None else sig


def summary():
    print(
        f"Percentages of {SUMMARY_SETS} data sets with equal means, and of {POWER_SETS} without\n"
    )
    heads = "Design", "Wilks' Lambda table", "Summary", "No Sig.", "Correct", "Chance", "Power", ""
    print("|", " | ".join(heads), "|\n|---|" + "--:|" * 6 + "---|")
    for name, design in DESIGNS.items():
        null = summarized(design, range(SUMMARY_SETS), differ=False)
        real = summarized(design, range(SUMMARY_SETS, SUMMARY_SETS + POWER_SETS), differ=True)
        usual = 100 * np.mean([usual_sig(report) < 0.05 for report in null])
        rejected, power = (100 * np.mean(figures(each, "Sig.") < 0.05) for each in (null, real))
        silent = 100 * np.isnan(figures(null, "Sig.")).mean()
        correct, chance = (figures(null, f).mean() for f in ("Percent Correct", "Chance Percent"))
        is_biased = design.are_alike and abs(correct - chance) > MOST_BIAS
        is_met = rejected <= MOST_REJECTED and not is_biased
        cells = (f"{each:.1f}" for each in (usual, rejected, silent, correct, chance, power))
        print("|", " | ".join([name, *cells, "met" if is_met else "missed"]), "|", flush=True)


def size():
    reports = analyse(*noise(NULL_SETS), f"{STEPWISE} /VALIDATE=PERMUTATION({PERMUTATIONS})")
    tests = defaultdict(list)
    for report in reports:
        tests["Wilks' Lambda, chi-square"].append(usual_sig(report))
        for (row,), (_, sig) in report["Permutation Test"].items():
            tests[f"{row}, permutation"].append(sig)
    print(f"True nulls rejected at .05, of {NULL_SETS} (60 cases, 40 predictors, {STEPWISE})")
    for name, significances in tests.items():
        print_share(name, np.array(significances) <= 0.05)


def draw(random, group_size):
    groups = np.repeat(np.arange(len(MEANS)), group_size)
    errors = random.multivariate_normal(np.zeros(PREDICTORS), COVARIANCE, len(groups))
    return groups, MEANS[groups] + errors


def population():
    """The true standardized coefficients, loadings and canonical correlations."""
    roots, vectors = eigh(np.cov(MEANS.T, bias=True), COVARIANCE)
    roots, vectors = roots[:-3:-1], vectors[:, :-3:-1]
    return vectors, COVARIANCE @ vectors, np.sqrt(roots / (1 + roots))


def covered_parameters(table):
    coefficients, loadings, correlations = population()
    for f, number in enumerate("12"):
        rows = {row[1:]: values for row, values in table.items() if row[0] == number}
        if not rows:
            continue
        # A function's sign is arbitrary, so the truth takes the sample's.
        found = [rows["Loading", f"x{i + 1}"][0] for i in range(PREDICTORS)]
        sign = np.sign(found @ coefficients[:, f])
        truths = {"Standardized Coefficient": coefficients[:, f], "Loading": loadings[:, f]}
        for (kind, *name), (_, lower, upper) in rows.items():
            truth = sign * truths[kind][int(name[0][1:]) - 1] if name else correlations[f]
            yield f"{kind}, function {number}", lower <= truth <= upper


def covered_rates(report, groups, x):
    """The truth is how the sample's own rule does on many new cases."""
    *slopes, (_, constants) = report["Classification Function Coefficients"].items()
    columns = [int(name[1:]) - 1 for (name,), _ in slopes]
    scores = x[:, columns] @ [values for _, values in slopes] + constants
    truth = 100 * np.mean(scores.argmax(axis=1) == groups)
    for (row,), (_, lower, upper, *_) in report["Error Rate Estimates"].items():
        yield f"Percent correct, {row}", lower <= truth <= upper


def coverage():
    random = np.random.default_rng(0)
    new_cases = draw(random, 30_000)
    samples = [draw(random, GROUP_SIZE) for _ in range(COVERAGE_SETS)]
    asked = f"/STATISTICS=COEFF /VALIDATE=KFOLD HOLDOUT BOOTSTRAP({RESAMPLES})"
    for method in ("/METHOD=DIRECT", STEPWISE):
        covered = defaultdict(list)
        for report in analyse(samples[0][0], [x for _, x in samples], f"{method} {asked}"):
            parameters = covered_parameters(report["Bootstrap Intervals"])
            for name, holds in [*parameters, *covered_rates(report, *new_cases)]:
                covered[name].append(holds)
        print(f"95% intervals that hold the truth, in {COVERAGE_SETS} data sets ({method})")
        for name, holds in covered.items():
            print_share(name, holds)


def print_share(name, events):
    print(f"  {name:52}{100 * np.mean(events):6.1f}%  of {len(events)}", flush=True)


if __name__ == "__main__":
    parts = {"summary": summary, "size": size, "coverage": coverage}
    for part in sys.argv[1:] or parts:
        parts[part]()
