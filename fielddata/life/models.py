"""The laws of every group, the one that is chosen, and its figures with bounds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fielddata.arrays import Flags, Floats, Ints, first_case
from fielddata.cores import each
from fielddata.laws import Law, laws_tried
from fielddata.life.bounds import LawBounds, bounds_at_other_shapes, law_bounds
from fielddata.life.choice import LEAST_FAILURES, LawChoice, Names, choose, law_by_cv, lowest_aic
from fielddata.life.extended.bounds import SampledBounds
from fielddata.life.extended.choice import AT_ZERO, extended_fits
from fielddata.life.extended.fitting import ExtendedFit
from fielddata.life.extended.spaces import SPACES
from fielddata.life.fitting import LawFit, fit_sample
from fielddata.life.lifetimes import Lifetimes
from fielddata.life.likelihood import Sample
from fielddata.life.options import LifeOptions
from fielddata.life.posterior import MANY_FAILURES
from fielddata.messages import Message, msg
from fielddata.numerics import cubature
from fielddata.numerics.bounded import Bounded
from fielddata.quantities import Estimate

METHODS = {
    "integrated_likelihood": msg("integrated likelihood"),
    "integrated_likelihood_widened": msg("integrated likelihood, widened over the laws that fit equally well"),
    "large_sample": msg("normal approximation to the likelihood"),
    "chi_square": msg("χ²"),
    "chi_square_known_shape": msg("χ², valid only if the given shape is right"),
    "chi_square_assumed_rate": msg("χ², valid only if the rate is constant"),
    "chi_square_open_shape": msg("χ², widened over the Weibull shapes that the lives do not rule out"),
    None: msg("no bounds"),
}
Bounds = LawBounds | SampledBounds
# Of some bounds, for these of their groups, which stand in these rows of the answer.
Figure = Callable[[Bounds, Ints, Ints], Bounded]
_USELESS = 1e4  # an upper bound this many times its estimate says only that the data set none


@dataclass(frozen=True, kw_only=True)
class LifeModels:
    """Arrays are per group, with NaN or None for what is unknown. Bounds are worked out when first asked for."""

    options: LifeOptions
    fits: dict[str, LawFit | ExtendedFit]  # an extended law is here only if it is used somewhere, or was asked for
    mean: Floats
    sd: Floats
    moments_from_fit: Flags  # the mean and sd are the best fit's, because the failures' own would be biased
    law_by_cv: Names
    law_by_likelihood: Names
    failures: Floats  # those that the chosen law rests on
    from_exposure: Flags  # it rests on all failures and all exposure, not on lives
    oldest: Floats  # the greatest age seen; anything later is extrapolation
    _choice: LawChoice
    at_zero: Floats  # failures at age 0
    _lifetimes: Lifetimes
    _bounds: dict[str, Bounds]
    _large: Flags

    @property
    def cv(self) -> Floats:
        return self.sd / self.mean

    @property
    def plain_fits(self) -> dict[str, LawFit]:
        return {name: fit for name, fit in self.fits.items() if isinstance(fit, LawFit)}

    @cached_property
    def extended(self) -> Flags:
        """Where the chosen law has more than two parameters."""
        return np.isin(self._choice.rule, ("extended", "extended_asked"))

    @cached_property
    def by_moments(self) -> dict[str, Law]:
        scattered = np.where(self.sd > 0, self.sd, np.nan)
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            laws = {name: fit.law.from_moments(self.mean, scattered) for name, fit in self.plain_fits.items()}
        return {name: law.where(np.isfinite(list(law.parameters.values())).all(axis=0)) for name, law in laws.items()}

    @property
    def law(self) -> Names:
        return self._choice.law

    @property
    def reasons(self) -> tuple[Message, ...]:
        return self._choice.reasons

    @property
    def equally_good(self) -> dict[str, Flags]:
        return self._choice.equally_good

    @cached_property
    def assumed(self) -> Flags:
        """Where the constant rate is an assumption that the data could not test."""
        return np.isin(self._choice.rule, ("totals", "none_failed", "few", "shapeless"))

    @cached_property
    def known_shape(self) -> Flags:
        return self._choice.rule == "known_shape"

    @cached_property
    def laws(self) -> dict[str, Law]:
        """Each law with array parameters, which are NaN where it is not the chosen one."""
        return {name: bounds.law.where(self.law == name) for name, bounds in self._bounds.items()}

    @cached_property
    def memoryless(self) -> Flags:
        """Where the chosen law makes age count for nothing."""
        return np.any([(self.law == name) & law.memoryless for name, law in self.laws.items()], axis=0)

    def chosen(self, group: int) -> Law | None:
        """None where nothing has failed."""
        return None if self.law[group] is None else self.laws[self.law[group]].item(group)

    @cached_property
    def gamma_life_range(self) -> tuple[Floats, Floats]:
        """The least and the greatest Tγ among the laws that fit equally well."""
        lives = [self.fits[name].law.where(good).life(self.options.gamma) for name, good in self.equally_good.items()]
        return np.fmin.reduce(lives).clip(0), np.fmax.reduce(lives).clip(0)

    @cached_property
    def mean_life(self) -> Bounded:
        return self._life_figure(lambda bounds, groups, _: bounds.mean_life(groups))

    @cached_property
    def gamma_life(self) -> Bounded:
        return self.life(self.options.gamma)

    def life(self, survival: float) -> Bounded:
        """The age that this share outlives."""
        return self._life_figure(lambda bounds, groups, _: bounds.life(groups, survival))

    def survival(self, groups: ArrayLike, times: ArrayLike) -> Bounded:
        """P(t), shaped (groups, T), at T times for all these groups or at a row of times for each."""
        wanted, ages = _indices(groups), np.atleast_1d(np.asarray(times, dtype=float))
        ages = np.broadcast_to(ages, (len(wanted), ages.shape[-1]))
        return self._gather(wanted, ages.shape, lambda bounds, own, rows: bounds.survival(own, ages[rows]))

    @cached_property
    def parameter_bounds(self) -> dict[str, dict[str, Bounded]]:
        """By law and parameter; NaN where the law is not the chosen one."""
        found: dict[str, dict[str, Bounded]] = {}
        for name, bounds in self._bounds.items():
            groups = np.flatnonzero(self.law == name)
            found[name] = {key: Bounded.unknown(len(self.law)) for key in bounds.law.parameters}
            for key, values in bounds.parameters(groups).items():
                found[name][key].put(groups, values)
        return found

    def parameters(self, group: int) -> dict[str, Estimate]:
        """Of the chosen law."""
        return {key: values.at(group) for key, values in self.parameter_bounds.get(self.law[group], {}).items()}

    @cached_property
    def method_codes(self) -> Names:
        """How the bounds on life and P(t) were made, as keys of METHODS."""
        cases = {
            None: np.isnan(self.mean_life.lower),
            "chi_square_open_shape": self._open_shape,
            "chi_square_assumed_rate": self.assumed,
            "chi_square_known_shape": self.known_shape,
            "chi_square": self.law == "exponential",
            "large_sample": self._large & ~self.extended,
            "integrated_likelihood_widened": np.any(list(self._rivals.values()), axis=0),
        }
        return first_case(cases, "integrated_likelihood")

    @cached_property
    def methods(self) -> tuple[Message, ...]:
        return tuple(METHODS[code] for code in self.method_codes)

    def draw(self, law_name: str, groups: ArrayLike, draws: int, seed: int = 0) -> Law:
        """Parameters shaped (groups, draws), from the posterior behind that law's bounds; NaN where it was refused."""
        return self._bounds[law_name].draw(_indices(groups), draws, seed)

    def posterior_points(self, law_name: str, groups: ArrayLike) -> Law:
        """Like `draw`, but at the fixed points of `cubature`, and to be weighted by its WEIGHTS.

        Nothing is random, so a part's quantity depends on its own history alone.
        """
        return self._bounds[law_name].at_scores(_indices(groups), cubature.SCORES)

    @cached_property
    def _rivals(self) -> dict[str, Flags]:
        """Where the data chose the law, the others that they could as well have chosen.

        The exponential law is left out, since the Weibull bounds already allow for it.
        """
        open_choice = np.isin(self._choice.rule, ("best", "weibull", "lowest", "repair"))
        return {
            name: good & open_choice & (self.law != name) & (name != "exponential")
            for name, good in self.equally_good.items()
        }

    @cached_property
    def _open_shape(self) -> Flags:
        """Where a constant rate is assumed for lives of known age, and the user has not said how they fail."""
        vouched = self.options.mechanism in ("sudden", "repair") or self.options.law is not None
        return self.assumed & ~self.from_exposure & (not vouched)

    @cached_property
    def _other_shapes(self) -> list[tuple[LawBounds, Flags]]:
        return bounds_at_other_shapes(self._lifetimes, np.flatnonzero(self._open_shape), self.options.confidence)

    def _life_figure(self, figure: Figure) -> Bounded:
        found = self._gather(np.arange(len(self.law)), self.law.shape, figure)
        found.upper[found.upper / _USELESS > np.where(found.value > 0, found.value, np.nan)] = np.inf
        return found

    def _gather(self, groups: Ints, shape: tuple[int, ...], figure: Figure) -> Bounded:
        """A figure under each group's own law, with bounds that reach those of what the data leave open."""
        found = Bounded.unknown(*shape)
        for rows, values in self._under({name: self.law[groups] == name for name in self._bounds}, groups, figure):
            found.put(rows, values)
        for rows, values in self._under({name: rival[groups] for name, rival in self._rivals.items()}, groups, figure):
            found.widen(rows, values)
        if len(rows := np.flatnonzero(self._open_shape[groups])):
            places = self._open_shape.cumsum()[groups[rows]] - 1
            for bounds, possible in self._other_shapes:
                kept = possible[places]
                found.widen(rows[kept], figure(bounds, places[kept], rows[kept]))
        return found

    def _under(self, laws: dict[str, Flags], groups: Ints, figure: Figure) -> list[tuple[Ints, Bounded]]:
        """For each law, the rows of `groups` that its flags mark, and their figure."""
        rows = {name: own for name, flags in laws.items() if len(own := np.flatnonzero(flags))}
        return each(lambda name: (rows[name], figure(self._bounds[name], groups[rows[name]], rows[name])), rows)


def fit_models(
    lifetimes: Lifetimes,
    options: LifeOptions,
    *,
    repair: bool = False,
    failures: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
) -> LifeModels:
    """Fit the laws to every group, and choose.

    `failures` and `exposure` cover all that was seen of each group, stretches of unknown age included. They give
    the constant rate where the lives hold too few failures. With `repair` the times are repair times, to which
    the options' law, mechanism and shape do not apply.
    """
    if repair:
        options = replace(options, law=None, mechanism="repair", shape=None)
    sample = Sample.of(lifetimes)
    plain = [name for name in laws_tried(options.law) if name not in SPACES]
    fits = dict(zip(plain, each(lambda name: fit_sample(sample, name, options.shape), plain), strict=True))
    extended = {} if repair else extended_fits(lifetimes, sample, fits, options, logged=failures is not None)
    replacing = np.full(lifetimes.groups, None)
    for name, fit in extended.items():
        replacing[fit.fitted] = name
    # Plain laws leave out the failures at age 0, so their AIC is not of the same data.
    aics = {name: np.where(replacing == AT_ZERO, np.nan, fit.aic) for name, fit in fits.items()}
    by_likelihood = lowest_aic(aics | {name: fit.aic for name, fit in extended.items()})
    mean, sd, from_fit = _moments(sample, fits)
    totals = _totals(sample, failures, exposure)
    has_totals = ~np.isnan(totals[1])
    choice = choose(
        fits,
        sd / mean,
        options,
        extended=replacing,
        failures=sample.failures,
        has_lives=sample.lived > 0,
        has_totals=has_totals,
    )
    from_exposure = has_totals & (choice.law == "exponential")
    bounds: dict[str, Bounds] = {
        name: law_bounds(lifetimes, sample, fit, options.confidence, totals if name == "exponential" else None)
        for name, fit in fits.items()
    }
    bounds |= {
        name: SampledBounds(fit, lifetimes.runs.largest(lifetimes.lower), options.confidence)
        for name, fit in extended.items()
    }
    return LifeModels(
        options=options,
        fits={**fits, **extended},
        mean=mean,
        sd=sd,
        moments_from_fit=from_fit,
        law_by_cv=law_by_cv(sd / mean, options.mechanism),
        law_by_likelihood=by_likelihood,
        failures=np.where(from_exposure, totals[0], sample.failures + sample.at_zero * (replacing == AT_ZERO)),
        from_exposure=from_exposure,
        oldest=sample.oldest,
        _choice=choice,
        at_zero=sample.at_zero,
        _lifetimes=lifetimes,
        _bounds=bounds,
        _large=sample.exact_failures >= MANY_FAILURES,
    )


def _indices(groups: ArrayLike) -> Ints:
    return np.atleast_1d(np.asarray(groups, dtype=np.int64))


@np.errstate(all="ignore")
def _moments(sample: Sample, fits: dict[str, LawFit]) -> tuple[Floats, Floats, Flags]:
    """The mean and standard deviation of a complete sample; otherwise those of the best fit."""
    ages, count = np.exp(sample.at.log_time), sample.exact_failures
    mean = sample.at.total(ages) / count
    sd = np.sqrt(sample.at.total((ages - sample.at.runs.spread(mean)) ** 2) / np.where(count > 1, count - 1, np.nan))
    sd[(sample.at.least() == sample.at.greatest()) & (count > 1)] = 0
    partial = sample.sizes > sample.at.sizes
    mean[partial] = sd[partial] = np.nan
    # One failure says nothing of scatter, and a fit with a negative or boundless mean has no moments to lend.
    sds = {name: fit.law.mean_life * fit.law.cv for name, fit in fits.items()}
    usable = {name: (fit.law.mean_life > 0) & np.isfinite(sds[name]) for name, fit in fits.items()}
    best = lowest_aic({name: np.where(usable[name], fit.aic, np.nan) for name, fit in fits.items()})
    partial &= (sample.failures > 1) & np.any([usable[name] for name in fits if name != "exponential"], axis=0)
    for name, fit in fits.items():
        rows = partial & (best == name)
        mean[rows], sd[rows] = fit.law.mean_life[rows], sds[name][rows]
    return mean, sd, partial


def _totals(sample: Sample, failures: ArrayLike | None, exposure: ArrayLike | None) -> tuple[Floats, Floats]:
    """Failures and exposure where they should stand in for the lives; NaN elsewhere."""
    count, time = (np.asarray(np.nan if x is None else x, dtype=float) for x in (failures, exposure))
    # Lives that hold every failure and all the time (of every position, too) lose nothing to the totals.
    adds = (count > sample.failures) | (time > sample.lived * (1 + 1e-9))
    wanted = (sample.failures < LEAST_FAILURES) & (time > 0) & (count >= 0) & adds
    return np.where(wanted, count, np.nan), np.where(wanted, time, np.nan)
