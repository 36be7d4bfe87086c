"""Whole commands, timed beside surpyval and ``import pandas`` in the same run. Needs Linux or macOS."""

from __future__ import annotations

import argparse
import compileall
import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks import fleets
from benchmarks.fit_speed import timed

SAMPLE = Path(__file__).resolve().parent.parent / "sample_data" / "plant.xlsx"
Row = tuple[str, str, str, str, bool]

# A small parent in between: a child's peak memory starts from that of the process that made it.
_LAUNCHER = """
import json, resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([time.perf_counter() - began, peak / 1e9]))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


def python(*arguments: object, repeats: int) -> Cost:
    """The least wall time of a few runs, and the most memory."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    return Cost(min(run[0] for run in runs), max(run[1] for run in runs))


def report(*arguments: object, repeats: int = 3) -> Cost:
    return python("-m", "fielddata", "report", *arguments, repeats=repeats)


def at_most(work: str, ours: float, other: str, theirs: float, target: float, unit: str = "s") -> Row:
    ratio = ours / theirs
    beside = f"{other}, {theirs:.2f} {unit}"
    return work, f"{ours:.2f} {unit}", beside, f"{ratio:.2f} times (target: {target:g})", ratio <= target


def start_up(folder: Path) -> Iterator[Row]:
    pandas = python("-c", "import pandas", repeats=7).seconds
    sample = report(SAMPLE, "-o", folder / "plant.xlsx", repeats=7).seconds
    usage = python("-m", "fielddata", "--help", repeats=7).seconds
    yield at_most("Sample plant to a workbook", sample, "`import pandas`", pandas, 5)
    yield at_most("`--help`", usage, "`import pandas`", pandas, 0.5)


def many_groups(folder: Path, groups: int = 2000, looped: int = 200) -> Iterator[Row]:
    table = fleets.life_table(groups, 30)
    table.to_csv(folder / "lives.csv", index=False)
    ours = report(folder / "lives.csv", "--json").seconds
    theirs = _surpyval_loop(table.head(looped * 30)) * groups / looped
    beside = f"surpyval, {theirs:.0f} s (scaled from {looped} groups)"
    ratio = f"{theirs / ours:.0f} times faster (target: 30)"
    yield f"{groups:,} groups of 30 to JSON", f"{ours:.2f} s", beside, ratio, theirs / ours >= 30


def _surpyval_loop(table: pd.DataFrame) -> float:
    import surpyval

    laws = (surpyval.Normal, surpyval.LogNormal, surpyval.Gamma, surpyval.Weibull, surpyval.Exponential)
    began = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for _, lives in table.groupby("component"):
            for law in laws:
                law.fit(lives["hours"].to_numpy(), (lives["status"] == "suspended").to_numpy(dtype=int))
    return time.perf_counter() - began


def _surpyval_million() -> float:
    import surpyval

    ages, failed = fleets.million_lives()
    return timed(lambda: surpyval.Weibull.fit(ages, (~failed).astype(int)), 3)


def large_logs(folder: Path, largest: bool) -> Iterator[Row]:
    log, register = folder / "log.csv", folder / "assets.csv"
    job = (log, "--assets", register, "-o")
    fleets.write_log(log, register, 10**6)
    million = report(*job, folder / "log.json")
    workbook = report(*job, folder / "log.xlsx")
    yield at_most("1 million events to JSON", million.seconds, "surpyval's one fit", _surpyval_million(), 8)
    yield at_most("Its memory", million.gigabytes, "the limit", 1.5, 1, "GB")
    yield at_most("The same to a workbook", workbook.seconds, "to JSON", million.seconds, 2)
    if largest:
        fleets.write_log(log, register, 10**7)
        ten = report(*job, folder / "log.json", repeats=1)
        yield at_most("10 million events to JSON", ten.seconds, "1 million", million.seconds, 12)
        yield at_most("Its memory", ten.gigabytes, "1 million", million.gigabytes, 12, "GB")


def main(largest: bool = True) -> None:
    # pip does this on installing, as it did for pandas; a checkout may not have it yet.
    compileall.compile_dir(SAMPLE.parent.parent / "fielddata", quiet=1)
    print("| Work | fielddata | Beside | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in (start_up(folder), many_groups(folder), large_logs(folder, largest)):
            for *cells, met in rows:
                print("|", " | ".join(cells), "|", "met" if met else "**missed**", "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the log of 10 million events")
    main(largest=not parser.parse_args().quick)
