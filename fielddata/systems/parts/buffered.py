"""An element upstream of a buffer, as the equipment downstream sees it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from fielddata.arrays import Floats
from fielddata.life.laws import Exponential
from fielddata.systems.chances import Chances, Survival, of_law
from fielddata.systems.numerics.renewal import until_noticed
from fielddata.systems.parts.base import Part
from fielddata.systems.parts.element import Element


class Buffered(Part):
    """Each stop finds the buffer full, and is felt only once it has lasted longer than `span`."""

    def __init__(self, element: Element, span: float) -> None:
        self.name, self.element, self.span = element.name, element, span
        self.noticed = element.repair_law().survival(span)

    @property
    def scale(self) -> float:
        return self.element.scale / max(float(np.median(self.noticed)), 1e-100)

    def reliability(self, times: Floats) -> Chances:
        if self.element.rate is not None:
            return of_law(Exponential(self.element.rate * self.noticed), times)
        self.element.work.used("renewal", self.name)
        return self._renewed(times)

    @cached_property
    def _renewed(self) -> Survival:
        return until_noticed(self.element.reliability, self.noticed, self.element.scale, self.element.work.cells)

    def availability(self, times: Floats) -> Chances:
        return self.element.availability(times, self.span)

    def limit(self) -> Chances:
        return self.element.limit(self.span)

    @property
    def settling(self) -> float:
        return self.element.settling + self.span
