"""Renewal equations for any laws, solved on a grid.

Each law is moved onto the grid so that its mean is kept. A repair far shorter than a cell therefore still
costs the right time. The error is the change from a grid of half as many cells.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fielddata.arrays import Floats
from fielddata.life.laws import Values
from fielddata.systems.chances import Chances, Survival, from_smaller

SPAN_RATIO = 8.0  # each grid serves the times from its end down to this many times less
_PADDING = 4
_NOISE = 1e-11  # of a Fourier transform, relative to its largest term

Solver = Callable[[float, int], Callable[[Floats], Chances]]


@dataclass(frozen=True, eq=False)
class Grids:
    """Answers each time from a grid of about its own length, so that early times keep their digits."""

    solver: Solver
    scale: float
    cells: int
    _solved: dict[tuple[float, int], Survival] = field(default_factory=dict)

    def __call__(self, times: Floats) -> Chances:
        spans = np.ceil(np.log(np.maximum(times / self.scale, 1e-100)) / np.log(SPAN_RATIO))
        order, pieces = np.argsort(spans, kind="stable"), []
        for span in np.unique(spans):
            fine, coarse = (self._grid(span, n)(times[spans == span]) for n in (self.cells, self.cells // 2))
            error = np.abs(np.where(fine.q < 0.5, fine.q - coarse.q, fine.p - coarse.p))
            pieces.append(np.stack(fine._replace(error=error).full()))
        return Chances(*np.concatenate(pieces, axis=-1)[..., np.argsort(order)])

    def _grid(self, span: float, cells: int) -> Survival:
        if (span, cells) not in self._solved:
            self._solved[span, cells] = self.solver(self.scale * SPAN_RATIO**span / (cells - 2), cells)
        return self._solved[span, cells]


def alternating(life: Survival, repair: Survival, hidden: float) -> Solver:
    """Work and repair in turn: the chance of being in a repair that has lasted longer than `hidden`.

    Time is counted from `hidden`, before which there can be no such repair.
    """

    def solve(step: float, cells: int) -> Survival:
        lives, repairs = (_transform(_masses(_over_cells(law, step, cells)[1])) for law in (life, repair))
        flow = _back(lives / (1 - lives * repairs), cells) / step
        lasting, _, late = _over_cells(lambda t: repair(t + hidden), step, cells)
        weights = lasting - late + _shifted(late)
        # The first grid point has half a cell to itself, and all of it lies after time 0.
        first, flow[..., 0] = 2 * flow[..., :1], 0.0
        down = step * (_back(_transform(flow) * _transform(weights), cells) + first * _shifted(late))
        down[..., 0] = 0.0

        def read(times: Floats) -> Chances:
            q = np.minimum(_between(down, times / step), 1.0)
            return Chances(1 - q, q, np.zeros_like(q))

        return read

    return solve


def thinned(life: Survival, noticed: Values) -> Solver:
    """The time to the first failure that is noticed, when each of the others renews the element."""

    def solve(step: float, cells: int) -> Survival:
        p, q, _ = _over_cells(life, step, cells)
        lives = _transform(_masses(q))
        renewals = 1 / (1 - (1 - noticed) * lives)
        flow = noticed * _back(lives * renewals, cells) / step
        p, q = _back(_transform(p) * renewals, cells), noticed * _back(_transform(q) * renewals, cells)
        p[p < _NOISE] = 0.0

        def read(times: Floats) -> Chances:
            works, fails = (np.minimum(_between(side, times / step - 0.5), 1.0) for side in (p, q))
            return from_smaller(works, fails, _between(flow, times / step) * (works > 0))

        return read

    return solve


@cache
def _nodes(cells: int) -> tuple[Floats, Floats, np.ndarray]:
    """Gauss nodes and weights in units of a cell, and where each cell's begin.

    The first cells are cut finer, for a law much shorter than a cell. A coarser grid has fewer nodes in each cut,
    so that their error too shows in the difference between grids.
    """
    cuts = np.r_[0, 2 ** np.arange(-40 if cells > 1000 else -20, 0, 0.25), 1:8:0.25, 8]
    near, far = _gauss(cuts, 2 + cells // 700), _gauss(np.arange(8.0, cells + 1), 2)
    at, weights = np.r_[near[0], far[0]], np.r_[near[1], far[1]]
    return at, weights, np.searchsorted(at, np.arange(cells))


def _gauss(edges: Floats, order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (nodes + 1) / 2).ravel(), (widths * weights / 2).ravel()


def _over_cells(survival: Survival, step: float, cells: int) -> tuple[Floats, Floats, Floats]:
    """The means over each cell of P, of 1 − P, and of P times the way through the cell."""
    at, weights, starts = _nodes(cells)
    found = survival(at * step)
    p, q, late = (np.add.reduceat(v * weights, starts, axis=-1) for v in (*found[:2], found.p * (at % 1)))
    return p, q, late


def _masses(failed: Floats) -> Floats:
    return failed - _shifted(failed)


def _shifted(values: Floats) -> Floats:
    return np.concatenate([np.zeros_like(values[..., :1]), values[..., :-1]], axis=-1)


def _damping(cells: int) -> Floats:
    """Makes what wraps round the end of a transform negligible."""
    return 1e-13 ** (np.arange(cells) / (_PADDING * cells))


def _transform(values: Floats) -> np.ndarray:
    return np.fft.rfft(values * _damping(values.shape[-1]), _PADDING * values.shape[-1])


def _back(transform: np.ndarray, cells: int) -> Floats:
    return np.maximum(np.fft.irfft(transform)[..., :cells] / _damping(cells), 0.0)


def _between(values: Floats, places: Floats) -> Floats:
    left = np.clip(places.astype(int), 0, values.shape[-1] - 2)
    return values[..., left] + (places - left) * (values[..., left + 1] - values[..., left])
