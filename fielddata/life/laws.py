"""The five life laws. Parameters may be arrays, and broadcast against times."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fielddata.arrays import Floats
from fielddata.messages import Message, msg

Values = Any  # a float, or an array of them
LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True)
class Law(ABC):
    """A life distribution. Each function keeps its relative accuracy in both tails."""

    name: ClassVar[str]
    label: ClassVar[Message]

    @classmethod
    @abstractmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        """The law with this mean and, if it has two parameters, this standard deviation."""

    @abstractmethod
    def log_survival(self, t: ArrayLike) -> Floats: ...

    @abstractmethod
    def log_density(self, t: ArrayLike) -> Floats: ...

    @abstractmethod
    def life(self, survival: ArrayLike) -> Floats:
        """The age that this share outlives: gamma-percent life, Tγ."""

    @property
    @abstractmethod
    def mean_life(self) -> Values: ...

    @property
    @abstractmethod
    def cv(self) -> Values:
        """Coefficient of variation, ν."""

    @property
    def parameters(self) -> dict[str, Values]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, index: Any) -> Self:
        """The law with each of its array parameters indexed."""
        return type(self)(*(values[index] for values in self.parameters.values()))

    def item(self, index: int) -> Self | None:
        """One of the laws, with plain floats for parameters; None where they are unknown."""
        values = [float(values[index]) for values in self.parameters.values()]
        return type(self)(*values) if np.isfinite(values).all() else None

    def where(self, keep: ArrayLike) -> Self:
        """The law with unknown parameters wherever `keep` is false."""
        return type(self)(*(np.where(keep, values, np.nan) for values in self.parameters.values()))

    def survival(self, t: ArrayLike) -> Floats:
        """P(t)."""
        return np.exp(self.log_survival(t))

    def failure(self, t: ArrayLike) -> Floats:
        """1 − P(t)."""
        return -np.expm1(self.log_survival(t))

    def density(self, t: ArrayLike) -> Floats:
        """f(t)."""
        return np.exp(self.log_density(t))

    def hazard(self, t: ArrayLike) -> Floats:
        """λ(t)."""
        with np.errstate(invalid="ignore", over="ignore"):
            return np.exp(self.log_density(t) - self.log_survival(t))


@dataclass(frozen=True)
class Normal(Law):
    mean: Values
    sd: Values
    name = "normal"
    label = msg("normal")

    @classmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        return cls(mean, sd)

    def log_survival(self, t: ArrayLike) -> Floats:
        return special.log_ndtr((self.mean - np.asarray(t)) / self.sd)

    def log_density(self, t: ArrayLike) -> Floats:
        return -0.5 * ((np.asarray(t) - self.mean) / self.sd) ** 2 - np.log(self.sd) - LOG_ROOT_2PI

    def life(self, survival: ArrayLike) -> Floats:
        return self.mean - self.sd * special.ndtri(survival)

    @property
    def mean_life(self) -> Values:
        return self.mean

    @property
    def cv(self) -> Values:
        return self.sd / self.mean


@dataclass(frozen=True)
class Lognormal(Law):
    mu: Values
    sigma: Values
    name = "lognormal"
    label = msg("lognormal")

    @classmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        variance = np.log1p((sd / mean) ** 2)
        return cls(np.log(mean) - variance / 2, np.sqrt(variance))

    def log_survival(self, t: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return special.log_ndtr((self.mu - np.log(t)) / self.sigma)

    def log_density(self, t: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            log_t = np.log(t)
            value = Normal(self.mu, self.sigma).log_density(log_t) - log_t
        return np.where(np.asarray(t) == 0, -np.inf, value)

    def life(self, survival: ArrayLike) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri(survival))

    @property
    def mean_life(self) -> Values:
        return np.exp(self.mu + self.sigma**2 / 2)

    @property
    def cv(self) -> Values:
        return np.sqrt(np.expm1(self.sigma**2))


@dataclass(frozen=True)
class Gamma(Law):
    shape: Values
    scale: Values
    name = "gamma"
    label = msg("gamma")

    @classmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        return cls((mean / sd) ** 2, sd**2 / mean)

    def log_survival(self, t: ArrayLike) -> Floats:
        x = np.asarray(t) / self.scale
        upper = special.gammaincc(self.shape, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            near = np.where(upper > 0.5, np.log1p(-special.gammainc(self.shape, x)), np.log(upper))
            # Past underflow, the first term of the continued fraction is all but exact.
            far = self.shape * np.log(x) - x - special.gammaln(self.shape) - np.log(x + 1 - self.shape)
        return np.where((upper < 1e-300) & np.isfinite(x), far, near)

    def log_density(self, t: ArrayLike) -> Floats:
        x = np.asarray(t) / self.scale
        return special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape) - np.log(self.scale)

    def life(self, survival: ArrayLike) -> Floats:
        return self.scale * special.gammainccinv(self.shape, survival)

    @property
    def mean_life(self) -> Values:
        return self.shape * self.scale

    @property
    def cv(self) -> Values:
        return self.shape**-0.5


@dataclass(frozen=True)
class Weibull(Law):
    shape: Values
    scale: Values
    name = "weibull"
    label = msg("Weibull")

    @classmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        # Newton's method on log(1/shape), in which the equation is close to a straight line.
        target = np.log1p((sd / mean) ** 2)
        inverse = np.sqrt(target)
        for _ in range(30):
            value = _weibull_spread(inverse)
            slope = 2 * inverse * (special.digamma(1 + 2 * inverse) - special.digamma(1 + inverse))
            inverse = inverse * np.exp(-np.log(value / target) * value / slope)
        return cls(1 / inverse, mean / special.gamma(1 + inverse))

    def log_survival(self, t: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return -((np.asarray(t) / self.scale) ** self.shape)

    def log_density(self, t: ArrayLike) -> Floats:
        power = special.xlogy(self.shape - 1, np.asarray(t) / self.scale)
        return np.log(self.shape / self.scale) + power + self.log_survival(t)

    def hazard(self, t: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return self.shape / self.scale * (np.asarray(t) / self.scale) ** (self.shape - 1)

    def life(self, survival: ArrayLike) -> Floats:
        return self.scale * (-np.log(survival)) ** (1 / self.shape)

    @property
    def mean_life(self) -> Values:
        return self.scale * special.gamma(1 + 1 / self.shape)

    @property
    def cv(self) -> Values:
        return np.sqrt(np.expm1(_weibull_spread(1 / self.shape)))


def _weibull_spread(inverse_shape: Values) -> Values:
    """ln(1 + ν²), by its series where the difference of log-gammas would be rounding noise."""
    x = inverse_shape
    series = x**2 * (np.pi**2 / 6 - 2 * special.zeta(3) * x + 3.5 * special.zeta(4) * x**2)
    return np.where(x < 1e-4, series, special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x))[()]


@dataclass(frozen=True)
class Exponential(Law):
    rate: Values
    name = "exponential"
    label = msg("exponential")

    @classmethod
    def from_moments(cls, mean: Values, sd: Values) -> Self:
        return cls(1 / mean)

    def log_survival(self, t: ArrayLike) -> Floats:
        return -self.rate * np.asarray(t)

    def log_density(self, t: ArrayLike) -> Floats:
        return np.log(self.rate) + self.log_survival(t)

    def life(self, survival: ArrayLike) -> Floats:
        return -np.log(survival) / self.rate

    @property
    def mean_life(self) -> Values:
        return 1 / self.rate

    @property
    def cv(self) -> Values:
        return self.rate * 0 + 1.0


LAWS: dict[str, type[Law]] = {law.name: law for law in (Normal, Lognormal, Gamma, Weibull, Exponential)}
