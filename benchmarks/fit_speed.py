"""One law fitted to a million simulated lives, 40% suspended, beside the peers in the same run."""

from __future__ import annotations

import argparse
import time
import warnings
from collections.abc import Callable

import numpy as np

import fielddata
from benchmarks.fleets import million_lives

TARGETS = {"weibull": 20, "lognormal": 5, "normal": 5, "gamma": 2}
# These two take minutes on a million lives, so they get a part, and so does fielddata beside them.
FEWER = 20_000


def timed(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            work()
        times.append(time.perf_counter() - began)
    return min(times)


def beside_surpyval(law: str, ages: np.ndarray, failed: np.ndarray) -> str:
    import surpyval

    peer = getattr(surpyval, {"lognormal": "LogNormal"}.get(law, law.title()))
    found = {}
    ours = timed(lambda: found.update(ours=fielddata.fit(ages, failed, law=law).parameters), 5)
    theirs = timed(lambda: found.update(theirs=peer.fit(ages, (~failed).astype(int)).params), 2)
    first, second = found["theirs"]
    same_form = {"weibull": (second, first), "gamma": (first, 1 / second)}.get(law, (first, second))
    gap = np.abs(np.array(list(found["ours"].values())) / same_form - 1).max()
    verdict = "met" if theirs / ours >= TARGETS[law] else "**missed**"
    ratio = f"{theirs / ours:.0f} times faster (target: {TARGETS[law]})"
    return f"| {law} | {ours:.3f} s | {theirs:.2f} s | {ratio} | {gap:.0e} | {verdict} |"


def beside_others(ages: np.ndarray, failed: np.ndarray) -> str:
    from lifelines import WeibullFitter
    from reliability.Fitters import Fit_Weibull_2P

    quiet = {"show_probability_plot": False, "print_results": False}
    ours = timed(lambda: fielddata.fit(ages, failed, law="weibull").parameters, 5)
    lifelines = timed(lambda: WeibullFitter().fit(ages, failed))
    reliability = timed(lambda: Fit_Weibull_2P(ages[failed], ages[~failed], **quiet))
    return (
        f"Weibull on {len(ages):,} lives: fielddata {ours:.3f} s, lifelines {lifelines:.2f} s, "
        f"reliability {reliability:.2f} s."
    )


def main() -> None:
    ages, failed = million_lives()
    print("| Law | fielddata | surpyval | Ratio | Parameters differ by | Target |\n|---|---|---|---|---|---|")
    for law in TARGETS:
        print(beside_surpyval(law, ages, failed), flush=True)
    print("\n" + beside_others(ages[:FEWER], failed[:FEWER]))


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    main()
