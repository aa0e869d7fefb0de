"""Time whole processes side by side, with their peak memory, and print the ratios as Markdown.

    python benchmarks/speed.py [ROW ...] [--repeats N] [--folder DIR]

Needs the `bench` extra, about 4 GB of temporary disk space, and Linux or macOS.
"""

import argparse
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

PEERS = Path(__file__).parent / "peers"
DISCRIM = Path(sys.executable).with_name("discrim")
FLOOR = "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])"
CLASSIFY = "/STATISTICS=TABLE CROSSVALID"
RELEASE = "d6d49d2"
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


def generate(path: Path, cases: int, predictors: int) -> None:
    """Four equal groups that overlap, on correlated normal predictors with four decimals."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.csv

    random = np.random.default_rng(0)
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


def classification(output: bytes) -> list[int]:
    if not output.startswith(b"{"):
        return [round(float(count)) for count in output.split()]
    items = json.loads(output)["items"]
    table = next(item for item in items if item.get("title") == "Classification Results")
    rows = zip(table["rows"], table["values"])
    return [n for label, row in rows if label[:2] == ["Original", "Count"] for n in row[:-1]]


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.timings: dict[str, Timing] = {}
        self.ratios: list[str] = []

    def data(self, cases: int, predictors: int) -> Path:
        path = self.folder / f"{cases}x{predictors}.csv"
        if not path.exists():
            # A child's peak memory starts from its parent's, so the parent must stay small.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(generate, path, cases, predictors).result()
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

    def against_peers(self, cases: int, predictors: int) -> list[Timing]:
        """discrim, the floor, pandas, and the other peers."""
        path, size = self.data(cases, predictors), f"{cases:,} × {predictors}"
        scikit = [sys.executable, PEERS / "scikit.py"]
        processes = {
            f"{size}, discrim": Process(self.discrim(predictors, CLASSIFY, path)),
            f"{size}, pyarrow alone (the floor)": Process([sys.executable, "-c", FLOOR, path]),
            f"{size}, pandas + scikit-learn": Process([*scikit, "pandas", path]),
            f"{size}, polars + scikit-learn": Process([*scikit, "polars", path]),
        }
        if shutil.which("Rscript"):
            mass = ["Rscript", PEERS / "mass.R", path]
            processes[f"{size}, R's MASS::lda"] = Process(mass, is_slow=cases > 10_000)
        ours, floor, *peers = self.race(processes)
        if any(classification(peer.output) != classification(ours.output) for peer in peers):
            sys.exit(f"The classification tables of {size} disagree.")
        return [ours, floor, *peers]

    def million(self) -> Timing:
        process = Process(self.discrim(20, CLASSIFY, self.data(1_000_000, 20)))
        return self.race({"1,000,000 × 20, discrim": process})[0]

    def small(self) -> None:
        ours, _, pandas, *_ = self.against_peers(150, 4)
        self.report("150 × 4: time, to pandas + scikit-learn", ours.seconds / pandas.seconds, 0.4)

    def large(self) -> None:
        ours, floor, *peers = self.against_peers(1_000_000, 20)
        fastest = min(peer.seconds for peer in peers)
        self.report("1,000,000 × 20: time, to the fastest peer", ours.seconds / fastest, 0.5)
        self.report("1,000,000 × 20: time, to the floor", ours.seconds / floor.seconds, 2)
        self.report("1,000,000 × 20: memory", ours.megabytes, 500, "MB")

    def huge(self) -> None:
        base, path = self.million(), self.data(10_000_000, 20)
        processes = {
            "10,000,000 × 20 from a file": Process(self.discrim(20, CLASSIFY, path)),
            "10,000,000 × 20 from a pipe": Process(self.discrim(20, CLASSIFY, "-"), path),
        }
        timings = self.race(processes)
        if classification(timings[0].output) != classification(timings[1].output):
            sys.exit("The file and the pipe give different classification tables.")
        for name, timing in zip(processes, timings):
            self.report(f"{name}: time, to 1,000,000", timing.seconds / base.seconds, 11)
            self.report(f"{name}: memory, to 1,000,000", timing.megabytes / base.megabytes, 1.3)

    def wide(self) -> None:
        path = self.data(20_000, 500)
        steps = f"{CLASSIFY} /METHOD=WILKS /FIN=0 /FOUT=0 /MAXSTEPS=50 /HISTORY=NONE"
        direct, wilks = self.race(
            {
                "20,000 × 500, DIRECT": Process(self.discrim(500, CLASSIFY, path)),
                "20,000 × 500, WILKS": Process(self.discrim(500, steps, path)),
            }
        )
        self.report("20,000 × 500: 50 steps, to DIRECT", wilks.seconds / direct.seconds, 1.5)

    def reduce(self) -> None:
        path = self.data(120, 20_000)
        job = "DISCRIMINANT GROUPS=g /VARIABLES=ALL /REDUCE=PCA(10) /VALIDATE=LOO."
        ours, peer = self.race(
            {
                "120 × 20,000, PCA(10) by LOO": Process([DISCRIM, "-e", job, path]),
                "120 × 20,000, pandas + scikit-learn": Process(
                    [sys.executable, PEERS / "scikit_wide.py", path]
                ),
            }
        )
        self.report("120 × 20,000: time, to scikit-learn", ours.seconds / peer.seconds, 0.33)
        self.report("120 × 20,000: memory", ours.megabytes, 1000, "MB")

    def validate(self) -> None:
        path, steps = self.data(1_000, 50), f"{CLASSIFY} /METHOD=WILKS"
        plain, loo = self.race(
            {
                "1,000 × 50, WILKS": Process(self.discrim(50, steps, path)),
                "1,000 × 50, VALIDATE=LOO": Process(
                    self.discrim(50, f"{steps} /VALIDATE=LOO", path)
                ),
            }
        )
        self.report("1,000 × 50: VALIDATE=LOO, to none", loo.seconds / plain.seconds, 10)

    def summary(self) -> None:
        jobs = (
            (1_000_000, 20, CLASSIFY, "DIRECT with CROSSVALID", 1.2),
            (1_000_000, 20, "", "DIRECT alone", 1.2),
            (200, 30, "/METHOD=WILKS", "WILKS", 15),
        )
        for cases, predictors, asked, kind, target in jobs:
            path, name = self.data(cases, predictors), f"{cases:,} × {predictors}, {kind}"
            plain, summarized = self.race(
                {
                    name: Process(self.discrim(predictors, asked, path)),
                    f"{name}, SUMMARY": Process(
                        self.discrim(predictors, f"{asked} /SUMMARY", path)
                    ),
                }
            )
            self.report(f"{name}: SUMMARY, to none", summarized.seconds / plain.seconds, target)

    def cases(self) -> None:
        base, path, model = self.million(), self.data(10_000_000, 20), self.folder / "model.json"
        time_once(Process(self.discrim(20, f"/OUTFILE=MODEL('{model}')", self.data(1_000_000, 20))))
        commands = {
            "10,000,000 × 20, --apply": [DISCRIM, "--apply", model, path],
            "10,000,000 × 20, --cases": self.discrim(20, CLASSIFY, path, "--cases", "-"),
        }
        processes = {name: Process(argv, None, False, True) for name, argv in commands.items()}
        for name, timing in zip(processes, self.race(processes)):
            self.report(f"{name}: memory, to 1,000,000", timing.megabytes / base.megabytes, 1.3)

    def figures(self) -> None:
        """The release is taken from this repository's history."""
        release, page = self.folder / RELEASE, self.folder / "report.html"
        release.mkdir(exist_ok=True)
        archive = ["git", "-C", Path(__file__).parents[1], "archive", RELEASE]
        content = subprocess.run(archive, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", release], input=content, check=True)
        split = "COMPUTE s = TRUNC(($CASENUM - 1) / 150).\nSPLIT FILE BY s."
        job = f"{split}\nDISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x4 {CLASSIFY}."
        argv = [DISCRIM, "-e", job, self.data(3_000, 4), "-o", page]
        ours, released = self.race(
            {
                "HTML of 20 subfiles": Process(argv),
                f"The same at {RELEASE}": Process(["env", f"PYTHONPATH={release}", *argv]),
            }
        )
        self.report(
            f"HTML of 20 subfiles: time, to {RELEASE}", ours.seconds / released.seconds, 0.4
        )


def main() -> None:
    rows = ["small", "large", "huge", "wide", "reduce", "validate", "summary", "cases", "figures"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(rows))
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--folder", type=Path, help="keep the generated data there")
    flags = parser.parse_args()
    if unknown := set(flags.rows) - set(rows):
        parser.error(f"there is no row {unknown.pop()}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Process | Seconds | Peak MB |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench((flags.folder or Path(scratch)).absolute(), flags.repeats)
        bench.folder.mkdir(parents=True, exist_ok=True)
        for row in flags.rows or rows:
            getattr(bench, row)()
    print("\n| Ratio | Measured | Target | |\n|---|--:|--:|---|", *bench.ratios, sep="\n")


if __name__ == "__main__":
    main()
