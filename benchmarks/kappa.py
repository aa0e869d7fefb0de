"""How often the test of kappa on cross-validated hits rejects, where the groups do not differ.

python benchmarks/kappa.py
"""

import numpy as np
from scipy.stats import norm
from simulation import analyse

DATA_SETS = 1000
DESIGNS = [  # group sizes, predictors, subcommands
    ((30, 30), 2, ""),
    ((30, 30), 10, ""),
    ((20, 20, 20), 6, ""),
    ((20, 80), 5, "/PRIORS=SIZE"),
    ((30, 30), 4, "/RULE=QUADRATIC"),
]


def main():
    random = np.random.default_rng(0)
    print(f"Percent of {DATA_SETS} true nulls rejected at .05: as printed, and as if independent")
    for sizes, predictors, options in DESIGNS:
        groups = np.repeat(np.arange(len(sizes)), sizes)
        data_sets = random.normal(size=(DATA_SETS, len(groups), predictors))
        reports = analyse(groups, data_sets, f"{options} /STATISTICS=CHANCE")
        tables = (report["Classification Compared with Chance"] for report in reports)
        sigs = np.array([table["Cross-validated",][11] for table in tables])
        rejected = np.mean(sigs < 0.05), np.mean(norm.isf(sigs) * np.sqrt(2) > norm.isf(0.05))
        design = f"{sizes}, {predictors} predictors {options}"
        print(f"  {design:44}{100 * rejected[0]:6.1f}{100 * rejected[1]:6.1f}", flush=True)


if __name__ == "__main__":
    main()
