"""Steps, bins and spans as plain broken lines, with no more points than a picture can show."""

from __future__ import annotations

import numpy as np

from fielddata.arrays import Floats

RESOLUTION = 600  # distinct places along an axis


def steps_outline(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def bins_outline(edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Up, across and down for each bin. A bin of unknown height is a gap."""
    if not len(heights):
        return heights, heights
    floor = heights * 0
    x = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]])
    return x.ravel(), np.column_stack([floor, heights, heights, floor]).ravel()


def spans_outline(start: Floats, end: Floats, row: Floats, extent: float) -> tuple[Floats, Floats]:
    """Start, end and a gap for each span. None is too short to see, and those that then touch are joined."""
    dated = ~np.isnan(start)
    if not dated.any():
        return start[dated], row[dated]
    order = np.flatnonzero(dated)[np.lexsort((start[dated], row[dated]))]
    extent = extent or 1.0
    start, row = start[order], row[order]
    end = np.fmax(end[order], start + extent / RESOLUTION)
    # Each row is moved past the one before, so that one running maximum serves them all.
    shift = row * 2 * extent
    reach = np.maximum.accumulate(end + shift)
    first = np.flatnonzero(np.r_[True, (start + shift)[1:] > reach[:-1]])
    gap = np.full(len(first), np.nan)
    x = np.column_stack([start[first], np.maximum.reduceat(end, first), gap])
    return x.ravel(), np.column_stack([row[first], row[first], gap]).ravel()


def thinned(x: Floats, y: Floats, log_x: bool, log_y: bool) -> tuple[Floats, Floats]:
    """Without the points that would be drawn on top of the point before."""
    if len(x) <= RESOLUTION or not np.isfinite(x + y).any():
        return x, y
    moved = (np.diff(_pixels(x, log_x)) != 0) | (np.diff(_pixels(y, log_y)) != 0)
    keep = np.r_[True, moved[:-1], True]
    return x[keep], y[keep]


def _pixels(values: Floats, log: bool) -> Floats:
    along = np.log(values) if log else values
    least = np.nanmin(along)
    return np.floor((along - least) / (np.nanmax(along) - least or 1.0) * RESOLUTION)
