"""Time whole processes side by side, with their peak memory, and print the ratios as Markdown.

    python benchmarks/speed.py [ROW ...] [--repeats N] [--folder DIR]

Needs the `bench` extra, about 4 GB of temporary disk space, and Linux or macOS.
"""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import growth
from timing import CLASSIFY, DISCRIM, Bench, Process, Timing, time_once

PEERS = Path(__file__).parent / "peers"
FLOOR = "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])"
RELEASE = "d6d49d2"


def classification(output: bytes) -> list[int]:
    if not output.startswith(b"{"):
        return [round(float(count)) for count in output.split()]
    items = json.loads(output)["items"]
    table = next(item for item in items if item.get("title") == "Classification Results")
    rows = zip(table["rows"], table["values"])
    return [n for label, row in rows if label[:2] == ["Original", "Count"] for n in row[:-1]]


def against_peers(bench: Bench, cases: int, predictors: int) -> list[Timing]:
    """discrim, the floor, pandas, and the other peers."""
    path, size = bench.data(cases, predictors), f"{cases:,} × {predictors}"
    scikit = [sys.executable, PEERS / "scikit.py"]
    processes = {
        f"{size}, discrim": Process(bench.discrim(predictors, CLASSIFY, path)),
        f"{size}, pyarrow alone (the floor)": Process([sys.executable, "-c", FLOOR, path]),
        f"{size}, pandas + scikit-learn": Process([*scikit, "pandas", path]),
        f"{size}, polars + scikit-learn": Process([*scikit, "polars", path]),
    }
    if shutil.which("Rscript"):
        mass = ["Rscript", PEERS / "mass.R", path]
        processes[f"{size}, R's MASS::lda"] = Process(mass, is_slow=cases > 10_000)
    ours, floor, *peers = bench.race(processes)
    if any(classification(peer.output) != classification(ours.output) for peer in peers):
        sys.exit(f"The classification tables of {size} disagree.")
    return [ours, floor, *peers]


def million(bench: Bench) -> Timing:
    process = Process(bench.discrim(20, CLASSIFY, bench.data(1_000_000, 20)))
    return bench.race({"1,000,000 × 20, discrim": process})[0]


def small(bench: Bench) -> None:
    ours, _, pandas, _, *r = against_peers(bench, 150, 4)
    bench.report("150 × 4: time, to pandas + scikit-learn", ours.seconds / pandas.seconds, 0.4)
    if r:
        bench.report("150 × 4: time, to R's MASS::lda", ours.seconds / r[0].seconds, 1.6)


def files(bench: Bench) -> None:
    if not shutil.which("Rscript"):
        return
    paths = [bench.data(150, 4, seed) for seed in range(50)]
    loop = 'script=$1; shift; for file; do Rscript "$script" "$file"; echo; done'
    ours, r = bench.race(
        {
            "50 files of 150 × 4, one run": Process(bench.discrim(4, CLASSIFY, *paths)),
            "50 files, a shell loop of R": Process(
                ["sh", "-c", loop, "sh", PEERS / "mass.R", *paths]
            ),
        }
    )
    own, theirs = ([*map(classification, each.output.splitlines())] for each in (ours, r))
    if own != theirs:
        sys.exit("The classification tables of the 50 files disagree.")
    bench.report("50 files of 150 × 4: time, to a loop of R", ours.seconds / r.seconds, 0.2)


def large(bench: Bench) -> None:
    ours, floor, *peers = against_peers(bench, 1_000_000, 20)
    fastest = min(peer.seconds for peer in peers)
    bench.report("1,000,000 × 20: time, to the fastest peer", ours.seconds / fastest, 0.5)
    bench.report("1,000,000 × 20: time, to the floor", ours.seconds / floor.seconds, 1.6)
    bench.report("1,000,000 × 20: memory", ours.megabytes, 500, "MB")


def huge(bench: Bench) -> None:
    base, path = million(bench), bench.data(10_000_000, 20)
    processes = {
        "10,000,000 × 20 from a file": Process(bench.discrim(20, CLASSIFY, path)),
        "10,000,000 × 20 from a pipe": Process(bench.discrim(20, CLASSIFY, "-"), path),
    }
    timings = bench.race(processes)
    if classification(timings[0].output) != classification(timings[1].output):
        sys.exit("The file and the pipe give different classification tables.")
    for name, timing in zip(processes, timings):
        bench.report(f"{name}: time, to 1,000,000", timing.seconds / base.seconds, 11)
        bench.report(f"{name}: memory, to 1,000,000", timing.megabytes / base.megabytes, 1.3)


def wide(bench: Bench) -> None:
    path = bench.data(20_000, 500)
    steps = f"{CLASSIFY} /METHOD=WILKS /FIN=0 /FOUT=0 /MAXSTEPS=50 /HISTORY=NONE"
    direct, wilks = bench.race(
        {
            "20,000 × 500, DIRECT": Process(bench.discrim(500, CLASSIFY, path)),
            "20,000 × 500, WILKS": Process(bench.discrim(500, steps, path)),
        }
    )
    bench.report("20,000 × 500: 50 steps, to DIRECT", wilks.seconds / direct.seconds, 1.5)


def reduce(bench: Bench) -> None:
    path = bench.data(120, 20_000)
    job = "DISCRIMINANT GROUPS=g /VARIABLES=ALL /REDUCE=PCA(10) /VALIDATE=LOO."
    ours, peer = bench.race(
        {
            "120 × 20,000, PCA(10) by LOO": Process([DISCRIM, "-e", job, path]),
            "120 × 20,000, pandas + scikit-learn": Process(
                [sys.executable, PEERS / "scikit_wide.py", path]
            ),
        }
    )
    bench.report("120 × 20,000: time, to scikit-learn", ours.seconds / peer.seconds, 0.33)
    bench.report("120 × 20,000: memory", ours.megabytes, 1000, "MB")


def validate(bench: Bench) -> None:
    path, steps = bench.data(1_000, 50), f"{CLASSIFY} /METHOD=WILKS"
    plain, loo = bench.race(
        {
            "1,000 × 50, WILKS": Process(bench.discrim(50, steps, path)),
            "1,000 × 50, VALIDATE=LOO": Process(bench.discrim(50, f"{steps} /VALIDATE=LOO", path)),
        }
    )
    bench.report("1,000 × 50: VALIDATE=LOO, to none", loo.seconds / plain.seconds, 10)


def summary(bench: Bench) -> None:
    jobs = (
        (1_000_000, 20, CLASSIFY, "DIRECT with CROSSVALID", 1.2),
        (1_000_000, 20, "", "DIRECT alone", 1.2),
        (200, 30, "/METHOD=WILKS", "WILKS", 15),
    )
    for cases, predictors, asked, kind, target in jobs:
        path, name = bench.data(cases, predictors), f"{cases:,} × {predictors}, {kind}"
        plain, summarized = bench.race(
            {
                name: Process(bench.discrim(predictors, asked, path)),
                f"{name}, SUMMARY": Process(bench.discrim(predictors, f"{asked} /SUMMARY", path)),
            }
        )
        bench.report(f"{name}: SUMMARY, to none", summarized.seconds / plain.seconds, target)


def cases(bench: Bench) -> None:
    base, path, model = million(bench), bench.data(10_000_000, 20), bench.folder / "model.json"
    time_once(Process(bench.discrim(20, f"/OUTFILE=MODEL('{model}')", bench.data(1_000_000, 20))))
    commands = {
        "10,000,000 × 20, --apply": [DISCRIM, "--apply", model, path],
        "10,000,000 × 20, --cases": bench.discrim(20, CLASSIFY, path, "--cases", "-"),
    }
    processes = {name: Process(argv, None, False, True) for name, argv in commands.items()}
    for name, timing in zip(processes, bench.race(processes)):
        bench.report(f"{name}: memory, to 1,000,000", timing.megabytes / base.megabytes, 1.3)


def figures(bench: Bench) -> None:
    """The release is taken from this repository's history."""
    release, page = bench.folder / RELEASE, bench.folder / "report.html"
    release.mkdir(exist_ok=True)
    archive = ["git", "-C", Path(__file__).parents[1], "archive", RELEASE]
    content = subprocess.run(archive, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", release], input=content, check=True)
    split = "COMPUTE s = TRUNC(($CASENUM - 1) / 150).\nSPLIT FILE BY s."
    job = f"{split}\nDISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x4 {CLASSIFY}."
    argv = [DISCRIM, "-e", job, bench.data(3_000, 4), "-o", page]
    ours, released = bench.race(
        {
            "HTML of 20 subfiles": Process(argv),
            f"The same at {RELEASE}": Process(["env", f"PYTHONPATH={release}", *argv]),
        }
    )
    bench.report(f"HTML of 20 subfiles: time, to {RELEASE}", ours.seconds / released.seconds, 0.4)


ROWS = small, files, large, huge, wide, reduce, validate, summary, cases, figures, *growth.ROWS


def main() -> None:
    rows = {row.__name__: row for row in ROWS}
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
            rows[row](bench)
    print("\n| Ratio | Measured | Target | |\n|---|--:|--:|---|", *bench.ratios, sep="\n")


if __name__ == "__main__":
    main()
