"""Steps, bins and spans as plain broken lines, with no more points than a picture can show."""

from __future__ import annotations

import numpy as np

from fielddata.arrays import Flags, Floats, Ints
from fielddata.report.document import Axis

RESOLUTION = 600  # distinct places along an axis
_FEW = 24  # points, which are left as they are
_PASSES, _TOLERANCE = 3, 0.4  # how often a line is thinned, and how many pixels it may move each time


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


def apart(across: Floats, up: Floats) -> Flags:
    """The points that would not be drawn on top of the one before. Places are in pixels."""
    if len(across) <= RESOLUTION:
        return np.ones(len(across), dtype=bool)
    moved = (np.diff(np.floor(across)) != 0) | (np.diff(np.floor(up)) != 0)
    return np.concatenate([[True], moved[:-1], [True]])


def bends(across: Floats, up: Floats) -> Ints:
    """The points of a line without which it would look different. Each pass weighs every other point."""
    kept = np.flatnonzero(apart(across, up))
    for turn in range(_PASSES if len(kept) > _FEW else 0):
        places = (across + 1j * up)[kept]
        middle = np.arange(1 + turn % 2, len(kept) - 1, 2)
        offset, chord = places[middle] - places[middle - 1], places[middle + 1] - places[middle - 1]
        turned = offset * chord.conj()
        between = (turned.real >= 0) & (np.abs(offset) <= np.abs(chord))
        kept = np.delete(kept, middle[between & (np.abs(turned.imag) <= _TOLERANCE * np.abs(chord))])
    return kept


def pixels(values: Floats, axis: Axis) -> Floats:
    """Places on an axis that shows these values alone; beside others they can only be closer together."""
    known = values[~np.isnan(values)].clip(axis.minimum or -np.inf, axis.maximum or np.inf)
    if not len(known):
        return values
    along, known = (np.log(values), np.log(known)) if axis.log else (values, known)
    return (along - known.min()) / (np.ptp(known) or 1.0) * RESOLUTION
