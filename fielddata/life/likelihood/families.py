"""Each law as the engine sees it: a fixed form that slides along an axis and stretches.

The axis is log time, or time itself for the normal law. `location` slides the law along it, and `spread` is
the logarithm of its stretch. A family need only give its density and its tail in the standard variable
z = (axis − location) × steepness, each with three derivatives in z.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from fielddata.arrays import Floats
from fielddata.life.laws import LOG_ROOT_2PI, Exponential, Gamma, Law, Lognormal, Normal, Values, Weibull

Derivatives = tuple[Values, Values, Values, Values]  # a logarithm and its first three derivatives
_LARGEST_EXPONENT = 200.0  # keeps a hopeless trial point finite, so that the search can walk back from it


class Family(ABC):
    logarithmic = True
    spread_parameter = "shape"  # the law's parameter that depends on the spread alone

    def axis(self, log_time: Floats) -> Floats:
        return log_time

    def time(self, axis: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(axis)

    def width(self, spread: Floats) -> Floats:
        """Roughly the law's standard deviation along the axis."""
        return np.exp(spread)

    def spread_for(self, width: Floats) -> Floats:
        return np.log(width)

    def steepness(self, spread: Floats) -> Floats:
        return np.exp(-spread)

    def form(self, spread: Floats) -> tuple[Floats, ...]:
        """What `density` and `tail` need besides z."""
        return ()

    def mean_offset(self, spread: Floats) -> Floats:
        """How far along the axis the mean life lies from the location."""
        return np.zeros_like(spread)

    def scale_offset(self, spread: Floats) -> Floats:
        """The same for the law's parameter that depends on the location."""
        return np.zeros_like(spread)

    @abstractmethod
    def life_offset(self, spread: Floats, survival: Values) -> Floats:
        """The same for the age that this share outlives."""

    @abstractmethod
    def density(self, z: Floats, *form: Floats) -> Derivatives: ...

    @abstractmethod
    def tail(self, z: Floats, *form: Floats) -> Derivatives: ...

    @abstractmethod
    def law(self, location: Floats, spread: Floats) -> Law: ...

    def survival(self, offset: Floats, spread: Floats) -> Floats:
        """P at this distance along the axis from the location."""
        z = np.clip(offset * self.steepness(spread), -1e100, 1e100)
        return np.exp(self.tail(z, *self.form(spread))[0])


def _tail_from_hazard(log_tail: Floats, hazard: Floats, density: Derivatives) -> Derivatives:
    growth = density[1] + hazard
    slope = hazard * growth
    return log_tail, -hazard, -slope, -slope * (growth + hazard) - hazard * density[2]


class WeibullFamily(Family):
    def mean_offset(self, spread: Floats) -> Floats:
        return special.gammaln(1 + np.exp(spread))

    def life_offset(self, spread: Floats, survival: Values) -> Floats:
        return np.exp(spread) * np.log(-np.log(survival))

    def density(self, z: Floats, *form: Floats) -> Derivatives:
        tail = self.tail(z)[0]
        return z + tail, 1 + tail, tail, tail

    def tail(self, z: Floats, *form: Floats) -> Derivatives:
        tail = -np.exp(np.minimum(z, _LARGEST_EXPONENT))
        return tail, tail, tail, tail

    def law(self, location: Floats, spread: Floats) -> Law:
        return Weibull(np.exp(-spread), self.time(location))


class ExponentialFamily(WeibullFamily):
    """Its spread stays at 0."""

    def law(self, location: Floats, spread: Floats) -> Law:
        return Exponential(self.time(-location))


class LognormalFamily(Family):
    spread_parameter = "sigma"

    def mean_offset(self, spread: Floats) -> Floats:
        return np.exp(2 * spread) / 2

    def life_offset(self, spread: Floats, survival: Values) -> Floats:
        return -np.exp(spread) * special.ndtri(survival)

    def density(self, z: Floats, *form: Floats) -> Derivatives:
        return -0.5 * z * z - LOG_ROOT_2PI, -z, -1.0, 0.0

    def tail(self, z: Floats, *form: Floats) -> Derivatives:
        density, log_tail = self.density(z), special.log_ndtr(-z)
        return _tail_from_hazard(log_tail, np.exp(density[0] - log_tail), density)

    def law(self, location: Floats, spread: Floats) -> Law:
        return Lognormal(location, np.exp(spread))


class NormalFamily(LognormalFamily):
    logarithmic = False
    spread_parameter = "sd"

    def axis(self, log_time: Floats) -> Floats:
        return np.exp(log_time)

    def time(self, axis: Floats) -> Floats:
        return axis

    def mean_offset(self, spread: Floats) -> Floats:
        return np.zeros_like(spread)

    def law(self, location: Floats, spread: Floats) -> Law:
        return Normal(location, np.exp(spread))


class GammaFamily(Family):
    """The location is the log of the mean and the spread is −ln(shape): two nearly independent parameters."""

    def width(self, spread: Floats) -> Floats:
        return np.sqrt(np.exp(spread) + np.exp(2 * spread))

    def spread_for(self, width: Floats) -> Floats:
        return np.log(2 * width**2 / (1 + np.sqrt(1 + 4 * width**2)))

    def steepness(self, spread: Floats) -> Floats:
        return np.ones_like(spread)

    def form(self, spread: Floats) -> tuple[Floats, ...]:
        shape = np.exp(-spread)
        # Stirling's series, where the three large terms would cancel into rounding noise.
        series = -spread / 2 - LOG_ROOT_2PI - (1 / 12 - (1 / 360 - 1 / (1260 * shape**2)) / shape**2) / shape
        return shape, np.where(shape > 50, series, -shape * spread - shape - special.gammaln(shape))

    def life_offset(self, spread: Floats, survival: Values) -> Floats:
        shape = np.exp(-spread)
        near_zero = (np.log1p(-survival) + special.gammaln(1 + shape)) / shape
        wanted = np.where(near_zero < -40, np.nan, survival)  # the inverse is slow, and underflows there
        return spread + np.where(near_zero < -40, near_zero, np.log(special.gammainccinv(shape, wanted)))

    def scale_offset(self, spread: Floats) -> Floats:
        return spread

    def density(self, z: Floats, *form: Floats) -> Derivatives:
        shape, log_peak = form
        excess = np.expm1(np.minimum(z, _LARGEST_EXPONENT))
        bend = -shape * np.exp(np.minimum(z, _LARGEST_EXPONENT))
        return log_peak + shape * (z - excess), -shape * excess, bend, bend

    def tail(self, z: Floats, *form: Floats) -> Derivatives:
        density = self.density(z, *form)
        shape, x = np.broadcast_arrays(form[0], -density[2])
        log_tail = np.empty_like(x)
        # Each incomplete gamma function is quick and accurate on its own side of the bulk.
        young, tiny = x < shape + 1, x < 1e-17
        part = young & ~tiny
        log_tail[part] = np.log1p(-special.gammainc(shape[part], x[part]))
        log_tail[tiny] = np.log1p(-np.exp(density[0][tiny]) / shape[tiny])
        log_tail[~young] = np.log(special.gammaincc(shape[~young], x[~young]))
        hazard = np.exp(density[0] - log_tail)
        far = log_tail < -600
        if far.any():  # near underflow, two terms of the continued fraction are all but exact
            beyond = x[far] + 1 - shape[far]
            hazard[far] = beyond + (shape[far] - 1) / (beyond + 2)
            log_tail[far] = density[0][far] - np.log(hazard[far])
        return _tail_from_hazard(log_tail, hazard, density)

    def law(self, location: Floats, spread: Floats) -> Law:
        return Gamma(np.exp(-spread), self.time(location + spread))


FAMILIES: dict[str, Family] = {
    "normal": NormalFamily(),
    "lognormal": LognormalFamily(),
    "gamma": GammaFamily(),
    "weibull": WeibullFamily(),
    "exponential": ExponentialFamily(),
}
