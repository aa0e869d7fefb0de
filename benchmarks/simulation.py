"""Runs the `discrim` command on many simulated data sets, each a subfile of one file."""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

MOST_CELLS = 1_200_000  # in one file: each subfile is a pass over all of it


def analyse(groups, data_sets, subcommands, others=(), before=""):
    """For each data set, its tables by title: each maps a row's labels to its values.

    The data sets' last columns, named by `others`, are no predictors.
    """
    step = max(MOST_CELLS // data_sets[0].size, 1)
    parts = (data_sets[start : start + step] for start in range(0, len(data_sets), step))
    return [each for part in parts for each in _analyse(groups, part, subcommands, others, before)]


def _analyse(groups, data_sets, subcommands, others, before):
    count = data_sets[0].shape[1] - len(others)
    header = ",".join(["set", "g", *(f"x{i + 1}" for i in range(count)), *others])
    cases = [np.column_stack([np.full(len(x), i), groups, x]) for i, x in enumerate(data_sets)]
    job = f"{before}\nDISCRIMINANT GROUPS=g /VARIABLES=x1 TO x{count} /HISTORY=NONE {subcommands}."
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.csv")
        np.savetxt(data, np.vstack(cases), "%.10g", ",", header=header, comments="")
        command = [sys.executable, "-m", "discrim_cli", "-e", "SPLIT FILE BY set.", "-e", job]
        done = subprocess.run([*command, data, "--format", "json"], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    reports = defaultdict(dict)
    for item in json.loads(done.stdout)["items"]:
        if item["kind"] == "table":
            rows = dict(zip(map(tuple, item["rows"]), item["values"]))
            if item["title"] == "Summary of Results":  # one table, with a row for each subfile
                for (split, _), values in rows.items():
                    reports[split][item["title"]] = dict(zip(_heads(item), values))
            else:
                reports[item["origin"]["split"]][item["title"]] = rows
    return list(reports.values())


def _heads(table):
    return [labels[-1] for labels in table["columns"]]


def noise(count, cases=60, predictors=40):
    """Two equal groups, and data sets that have nothing to do with them."""
    data_sets = [np.random.default_rng(i).normal(size=(cases, predictors)) for i in range(count)]
    return np.repeat([1, 2], cases // 2), data_sets
