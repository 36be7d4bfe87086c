"""Pictures of a network and of a graph of states. One that is too large to read gets no shapes."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

import numpy as np

from fielddata.messages import show
from fielddata.report.sections.system.shapes import Look, Shape, box
from fielddata.systems.network import neighbours_of
from fielddata.systems.spec import ENTRY, EXIT, Graph

_MOST_ITEMS, _MOST_COLUMNS, _MOST_STATES = 60, 16, 16
_BEND = 0.16

Point = tuple[float, float]


def network_shapes(links: Sequence[tuple[str, str]], blocks: Collection[str]) -> list[Shape]:
    columns = _columns(links)
    if sum(map(len, columns)) > _MOST_ITEMS + 2 or len(columns) > _MOST_COLUMNS + 2:
        return []
    boxes: dict[str, list[Shape]] = {}
    x = 0.0
    for column in columns:
        made = [box("frame" if n in (ENTRY, EXIT) else "block" if n in blocks else "element", n) for n in column]
        width = max(outline.width for outline, _ in made)
        for row, (name, shapes) in enumerate(zip(column, made, strict=True)):
            boxes[name] = [shape.moved(x + width / 2, 56 * (row - (len(column) - 1) / 2)) for shape in shapes]
        x += width + 36
    everything = [shapes[0] for shapes in boxes.values()]
    wires = [
        _joining("wire", boxes[a][0], boxes[b][0], _detour(boxes[a][0], boxes[b][0], everything)) for a, b in links
    ]
    return [*(shape for shapes in boxes.values() for shape in shapes), *wires]


def _columns(links: Sequence[tuple[str, str]]) -> list[list[str]]:
    """By distance from "in", each item near the level of those that lead to it."""
    neighbours = neighbours_of(links)
    columns, seen = [[ENTRY]], {ENTRY, EXIT}
    while reached := [name for before in columns[-1] for name in neighbours[before] if name not in seen]:
        level = {name: i for i, name in enumerate(columns[-1])}
        near = {name: [level[other] for other in neighbours[name] if other in level] for name in reached}
        columns.append(sorted(near, key=lambda name: sum(near[name]) / len(near[name])))
        seen.update(reached)
    beyond = [name for name in neighbours if name not in seen]  # reached only through "out"
    return [*columns, [EXIT], *([beyond] if beyond else [])]


def _detour(a: Shape, b: Shape, boxes: Sequence[Shape]) -> float:
    """The least bend with which a link passes behind no other box."""
    others = [other for other in boxes if other not in (a, b)]
    for bend in (0.0, 0.2, -0.2, 0.4, -0.4, 0.7, -0.7, 1.0, -1.0):
        points = _points(a, b, bend, 40)
        if not any(_holds(other, point) for other in others for point in points):
            return bend
    return _BEND


def graph_shapes(graph: Graph, lang: str) -> list[Shape]:
    """States round an ellipse, clockwise from the left, with the rates on their arrows."""
    count = len(graph.states)
    if count > _MOST_STATES:
        return []
    across, up = max(190, 38 * count), max(105, 22 * count)
    boxes = []
    for i, (name, works) in enumerate(zip(graph.states, graph.up, strict=True)):
        angle = 2 * math.pi * i / count
        place = (-across * math.cos(angle), -up * math.sin(angle))
        boxes.append([shape.moved(*place) for shape in box("element" if works else "down", name)])
    rates: dict[tuple[int, int], float] = {}
    for source, goal, rate in graph.transitions:
        rates[source, goal] = rates.get((source, goal), 0.0) + rate
    shapes = [shape for pair in boxes for shape in pair]
    arrows = [_joining("arrow", boxes[a][0], boxes[b][0], _BEND * ((b, a) in rates)) for a, b in rates]
    labels = (
        Shape("rate", *_clear_spot(a, arrows), words=show(r, lang)) for a, r in zip(arrows, rates.values(), strict=True)
    )
    return [*shapes, *arrows, *labels]


def _joining(look: Look, a: Shape, b: Shape, bend: float) -> Shape:
    """A line from the edge of one box to the edge of the other."""
    points = _points(a, b, bend, 200)
    points = [point for point in points if not (_holds(a, point) or _holds(b, point))] or points
    (x, y), (x_end, y_end) = points[0], points[-1]
    return Shape(look, x, y, x_end - x, y_end - y, bend=bend)


def _clear_spot(arrow: Shape, arrows: Sequence[Shape]) -> Point:
    """Where on an arrow its label is least easily taken for another's."""
    x, y = np.hstack([np.zeros((2, 0)), *(other.at(np.linspace(0, 1, 40)) for other in arrows if other is not arrow)])
    spots = [arrow.at(share) for share in (0.5, 0.4, 0.6, 0.3, 0.7)]
    return max(spots, key=lambda spot: np.hypot(x - spot[0], y - spot[1]).min(initial=25))


def _centre(outline: Shape) -> Point:
    return outline.x + outline.width / 2, outline.y + outline.height / 2


def _holds(outline: Shape, point: Point) -> bool:
    return 0 <= point[0] - outline.x <= outline.width and 0 <= point[1] - outline.y <= outline.height


def _points(a: Shape, b: Shape, bend: float, count: int) -> list[Point]:
    """Along a line from the middle of one box to the middle of the other."""
    (x, y), (x_end, y_end) = _centre(a), _centre(b)
    line = Shape("wire", x, y, x_end - x, y_end - y, bend=bend)
    return [line.at(step / count) for step in range(count + 1)]
