"""Large systems, timed beside repyability on the same models in the same run."""

from __future__ import annotations

import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

import fielddata
from fielddata.arrays import Floats

TIMES = np.linspace(1, 400, 200)


@dataclass(frozen=True)
class Case:
    """`links` are directed for repyability. In these models, running them both ways adds no path."""

    title: str
    laws: dict[str, tuple[float, float]]
    links: list[tuple[str, str]]
    blocks: dict[str, Any]


def _weibull_laws(names: list[str]) -> dict[str, tuple[float, float]]:
    random = np.random.default_rng(1)
    return {name: (random.uniform(1, 2.5), random.uniform(2000, 8000)) for name in names}


def series_parallel(stages: int = 250) -> Case:
    """Stages in series, each of two branches of two elements."""
    links, blocks, ends = [], {}, ["in"]
    for stage in range(stages):
        branches = {f"branch{stage}{side}": [f"e{stage}{side}{i}" for i in (1, 2)] for side in "ab"}
        blocks |= {name: {"series": members} for name, members in branches.items()}
        blocks[f"stage{stage}"] = {"parallel": list(branches)}
        for first, second in branches.values():
            links += [*((end, first) for end in ends), (first, second)]
        ends = [second for _, second in branches.values()]
    blocks["line"] = {"series": [f"stage{stage}" for stage in range(stages)]}
    names = list(dict.fromkeys(goal for _, goal in links))
    links += [(end, "out") for end in ends]
    return Case(f"Series-parallel, {len(names):,} elements", _weibull_laws(names), links, blocks)


def ladder(steps: int = 20) -> Case:
    """Two rails with a rung between each step and the next, and one last element that both rails need."""
    links = [("in", "a0"), ("in", "b0")]
    for i in range(steps - 1):
        for rail in "ab":
            links += [(f"{rail}{i}", f"{rail}{i + 1}"), (f"{rail}{i}", f"r{i}"), (f"r{i}", f"{rail}{i + 1}")]
    links += [(f"a{steps - 1}", "last"), (f"b{steps - 1}", "last")]
    names = list(dict.fromkeys(goal for _, goal in links))
    links.append(("last", "out"))
    return Case(f"Ladder network, {len(names)} elements", _weibull_laws(names), links, {"ladder": {"links": links}})


def ours(case: Case) -> Floats:
    elements = {name: {"weibull": {"shape": shape, "scale": scale}} for name, (shape, scale) in case.laws.items()}
    return fielddata.system({"elements": elements, "blocks": case.blocks}).at(TIMES)["reliability"].to_numpy()


def theirs(case: Case) -> Floats:
    from repyability import NonRepairableRBD
    from surpyval import Weibull

    laws = {name: Weibull.from_params([scale, shape]) for name, (shape, scale) in case.laws.items()}
    with warnings.catch_warnings(action="ignore"):
        return np.asarray(NonRepairableRBD(case.links, laws).sf(TIMES))


def _least_times(case: Case, repeats: int = 50) -> Floats:
    """CPU time from the description of the model to P(t), for us and for them in turn."""
    times = np.empty((repeats, 2))
    for repeat, which in np.ndindex(times.shape):
        began = time.process_time()
        (ours, theirs)[which](case)
        times[repeat, which] = time.process_time() - began
    return times.min(0)


def main() -> None:
    print(f"| Model, at {len(TIMES)} times | fielddata | repyability | Ratio | Largest difference | Target |")
    print("|---|---|---|---|---|---|")
    for case in (series_parallel(), ladder()):
        p, expected = ours(case), theirs(case)
        own, other = _least_times(case)
        verdict = "met" if own < min(1.0, other) else "**missed**"
        cells = (f"{own:.4f} s", f"{other:.4f} s", f"{other / own:.1f} times faster", f"{abs(p - expected).max():.0e}")
        print("|", " | ".join((case.title, *cells, verdict)), "|", flush=True)


if __name__ == "__main__":
    main()
