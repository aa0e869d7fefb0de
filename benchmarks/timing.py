"""Times whole processes side by side, with their peak memory, on generated data."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

DISCRIM = Path(sys.executable).with_name("discrim")
CLASSIFY = "/STATISTICS=TABLE CROSSVALID"
BLOCK_CELLS = 2_000_000


class Process(NamedTuple):
    argv: list[str | Path]
    piped: Path | None = None  # a file that `cat` feeds to it
    keeps_output: bool = True
    is_slow: bool = False  # then it is timed once


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def generate(path: Path, cases: int, predictors: int, seed: int) -> None:
    """Four equal groups that overlap, on correlated normal predictors with four decimals."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.csv

    random = np.random.default_rng(seed)
    groups = 3 if cases % 4 else 4
    centres = random.normal(scale=predictors**-0.5, size=(groups, predictors))
    names = ["g", *(f"x{i + 1}" for i in range(predictors))]
    step = BLOCK_CELLS // predictors // groups * groups
    with path.open("wb") as file:
        for start in range(0, cases, step):
            codes = random.permutation(np.arange(min(step, cases - start)) % groups)
            x = centres[codes] + random.normal(size=(len(codes), predictors))
            x += 0.5 * random.normal(size=(len(codes), 1))
            options = pyarrow.csv.WriteOptions(include_header=start == 0)
            pyarrow.csv.write_csv(pa.table([codes + 1, *x.round(4).T], names), file, options)


def time_once(process: Process) -> Timing:
    start = time.perf_counter()
    cat = process.piped and subprocess.Popen(["cat", process.piped], stdout=subprocess.PIPE)
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        child = subprocess.Popen(
            process.argv,
            stdin=cat.stdout if cat else subprocess.DEVNULL,
            stdout=output if process.keeps_output else subprocess.DEVNULL,
            stderr=errors,
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = status
        if cat:
            cat.stdout.close()
            cat.wait()
        output.seek(0), errors.seek(0)
        if status:
            sys.exit(f"{process.argv} failed:\n{errors.read().decode()}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Timing(seconds, usage.ru_maxrss * unit / 1e6, output.read())


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.timings: dict[str, Timing] = {}
        self.ratios: list[str] = []

    def data(self, cases: int, predictors: int, seed: int = 0) -> Path:
        path = self.folder / f"{cases}x{predictors}-{seed}.csv"
        if not path.exists():
            # A child's peak memory starts from its parent's, so the parent must stay small.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(generate, path, cases, predictors, seed).result()
        return path

    def discrim(
        self, predictors: int, subcommands: str, *arguments: str | Path
    ) -> list[str | Path]:
        job = f"DISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x{predictors} {subcommands}."
        return [
            DISCRIM,
            "-e",
            job,
            *arguments,
            *([] if "--cases" in arguments else ["--format=json"]),
        ]

    def race(self, processes: dict[str, Process]) -> list[Timing]:
        """The median of each, taken by turns so that a busy moment falls on all alike."""
        runs: dict[str, list[Timing]] = {
            name: [] for name in processes.keys() - self.timings.keys()
        }
        for turn in range(self.repeats):
            for name, process in processes.items():
                if name in runs and not (turn and process.is_slow):
                    runs[name].append(time_once(process))
        for name in filter(runs.__contains__, processes):
            seconds, megabytes, outputs = zip(*runs[name])
            self.timings[name] = Timing(statistics.median(seconds), max(megabytes), outputs[0])
            print(
                f"| {name} | {self.timings[name].seconds:.2f} | {max(megabytes):,.0f} |", flush=True
            )
        return [self.timings[name] for name in processes]

    def report(self, work: str, value: float, target: float, unit: str = "×") -> None:
        verdict = "met" if value <= target else "missed"
        figure = f"{value:.2f}" if unit == "×" else f"{value:.0f}"
        self.ratios.append(f"| {work} | {figure} {unit} | {target:g} {unit} | {verdict} |")
