"""Rows of speed.py that set a job against a smaller one of its kind."""

from pathlib import Path

from timing import CLASSIFY, DISCRIM, Bench, Process, time_once

ANALYSIS = "DISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x4"


def running(bench: Bench, name: str, job: str, data: Path) -> Process:
    path = bench.folder / f"{name}.sps"
    path.write_text(job)
    return Process([DISCRIM, path, data], keeps_output=False)


def computing(bench: Bench, count: int, cases: int) -> Process:
    lines = "".join(f"COMPUTE v{i} = x1 * {i} + x2.\n" for i in range(count))
    return running(bench, f"compute-{count}", f"{lines}{ANALYSIS}.", bench.data(cases, 4))


def computes(bench: Bench) -> None:
    few, many = bench.race({f"{n:,} COMPUTEs": computing(bench, n, 152) for n in (500, 5_000)})
    bench.report("5,000 COMPUTEs: time, to 500", many.seconds / few.seconds, 10)


def unused(bench: Bench) -> None:
    few, many = bench.race(
        {f"100,000 cases, {n:,} COMPUTEs": computing(bench, n, 100_000) for n in (10, 1_000)}
    )
    bench.report("1,000 unused COMPUTEs: memory, to 10", many.megabytes / few.megabytes, 1.5)


def subfiles(bench: Bench) -> None:
    path = bench.data(400_000, 20)
    site = "COMPUTE s = TRUNC(($CASENUM - 1) / 4000).\n"
    analysis = f"DISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x20 {CLASSIFY}."
    whole, split = bench.race(
        {
            "400,000 × 20": running(bench, "whole", site + analysis, path),
            "400,000 × 20 in 100 subfiles": running(
                bench, "split", f"{site}SPLIT FILE BY s.\n{analysis}", path
            ),
        }
    )
    bench.report("100 subfiles: time, to none", split.seconds / whole.seconds, 2)


def saves(bench: Bench) -> None:
    analysis, path = f"{ANALYSIS} /SAVE=CLASS SCORES PROBS.\n", bench.data(100_000, 4)
    few, many = bench.race(
        {
            f"100,000 × 4, {n} analyses with SAVE": running(bench, f"save-{n}", analysis * n, path)
            for n in (5, 50)
        }
    )
    bench.report("50 analyses with SAVE: time, to 5", many.seconds / few.seconds, 10)


def sav(bench: Bench) -> None:
    processes = {}
    for cases in (100_000, 1_000_000):
        path = bench.folder / f"{cases}x30.sav"
        if not path.exists():
            time_once(Process([DISCRIM, "-e", f"SAVE OUTFILE='{path}'.", bench.data(cases, 30)]))
        processes[f"{cases:,} × 30 from .sav"] = Process(bench.discrim(30, CLASSIFY, path))
    few, many = bench.race(processes)
    bench.report(".sav of 1,000,000 × 30: memory, to 100,000", many.megabytes / few.megabytes, 2)


ROWS = computes, unused, subfiles, saves, sav
