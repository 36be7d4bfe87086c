"""Where the evidence is strong enough to use a law of more than two parameters without being asked."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from fielddata.arrays import Flags, Floats
from fielddata.cores import each
from fielddata.laws import Law
from fielddata.laws.limited_weibull import LimitedWeibull
from fielddata.laws.weibull_3p import ThresholdWeibull
from fielddata.life.extended.fitting import ExtendedFit, fit_extended
from fielddata.life.extended.screen import suspects
from fielddata.life.fitting import LawFit
from fielddata.life.lifetimes import Lifetimes
from fielddata.life.likelihood import Sample
from fielddata.life.options import LifeOptions
from fielddata.numerics.groups import Runs

AT_ZERO = "zero_inflated_weibull"
# Twice the gain in log-likelihood over the best plain law, and the failures, that each law needs. χ² does not hold for
# these laws, so the levels are set by simulation: see benchmarks/extended_choice.py.
STRONG = {"weibull_3p": (8.0, 15), "limited_weibull": (10.0, 6), "weibull_mixture": (19.0, 10)}
# Below shape 1 a threshold's likelihood has no maximum but the limit set for it, and gains this much by chance.
_AT_THE_LIMIT = 14.0
# No equipment follows a law exactly. More failures than this would prove departures too small to matter.
_MOST_COUNTED = 2000
_MOST_WEAK = 0.85  # with more than this share failing, the few survivors are long lives, and not a kind of their own
_MOST_UNSEEN = 0.1  # the share of lives that the law may leave beyond the oldest age in a log
_HEAPED, _LEAST_HEAP = 0.1, 5  # with this share and number of failures at one exact age, the ages are coarsely rounded
_PER_HEAPED = 6.0  # the gain allowed for each of those failures: that of a density twenty times too high
_FREE_SPACINGS = 2.0  # a time free of failures means nothing unless it is so many times the step to the second


def extended_fits(
    lifetimes: Lifetimes, sample: Sample, plain: Mapping[str, LawFit], options: LifeOptions, logged: bool
) -> dict[str, ExtendedFit]:
    """The extended laws that are to be used. No group is fitted by more than one of them.

    Lives that are `logged` are not independent: they share machines, and the calendar. A quiet spell or a burst of
    failures would pass for the end of failing or for wear, so a law is chosen for them only if most of it was seen.
    """
    if options.law is not None:
        return {} if options.law in plain else {options.law: fit_extended(lifetimes, options.law, None, options.shape)}
    dead, fits = sample.at_zero > 0, {}
    if options.shape is None:
        fits = _on_strong_evidence(lifetimes, sample, plain, ~dead, logged)
    if dead.any():
        fits[AT_ZERO] = fit_extended(lifetimes, AT_ZERO, dead, options.shape)
    return fits


def _on_strong_evidence(
    lifetimes: Lifetimes, sample: Sample, plain: Mapping[str, LawFit], allowed: Flags, logged: bool
) -> dict[str, ExtendedFit]:
    logliks = np.nan_to_num([fit.loglik for fit in plain.values()], nan=-np.inf)
    allowed = allowed & plain["weibull"].fitted & (sample.failures >= min(least for _, least in STRONG.values()))
    if not allowed.any():
        return {}
    best = logliks.argmax(axis=0)
    suspected = suspects(sample, [(fit.law, allowed & (best == n)) for n, fit in enumerate(plain.values())])
    counted = np.minimum(1, _MOST_COUNTED / np.maximum(sample.failures, 1))
    tried = {name: suspected[name] & allowed & (sample.failures >= least) for name, (_, least) in STRONG.items()}
    names = [name for name in STRONG if tried[name].any()]
    fits = dict(zip(names, each(lambda name: fit_extended(lifetimes, name, tried[name]), names), strict=True))
    margins = []
    for name, fit in fits.items():
        gain = 2 * counted * (fit.loglik - logliks.max(axis=0))
        if name != "limited_weibull":
            gain[tried[name]] -= counted[tried[name]] * _gain_from_rounding(fit.space.sample, name)
        gain -= _handicap(fit.law, sample.oldest, logged)
        margins.append(np.nan_to_num(gain - STRONG[name][0], nan=-1.0))
    winner = np.argmax([np.zeros(len(allowed)), *margins], axis=0)
    return {name: fit.only(winner == n) for n, (name, fit) in enumerate(fits.items(), 1) if (winner == n).any()}


@np.errstate(all="ignore")
def _handicap(law: Law, oldest: Floats, logged: bool) -> Floats:
    """The further gain that each fitted law must show; infinite where it would say nothing of use."""
    if isinstance(law, ThresholdWeibull):
        # With ν over 1 the threshold is a trifle beside the lives, such as the least gap that a log records.
        return np.select([law.cv > 1, law.shape < 1], [np.inf, _AT_THE_LIMIT], 0.0)
    barred = logged & (law.survival(oldest) > _MOST_UNSEEN)
    if isinstance(law, LimitedWeibull):
        barred |= law.share > _MOST_WEAK
    return np.where(barred, np.inf, 0.0)


def _gain_from_rounding(sample: Sample, name: str) -> Floats:
    """What a law may gain from rounded ages taken as exact: a threshold at the first step, or a narrow kind."""
    failed = sample.failed
    fresh = np.flatnonzero(failed.log_time > failed.runs.previous(failed.log_time, -np.inf) + 1e-9)
    heap = Runs.of(failed.runs.group[fresh], failed.runs.groups).largest(np.add.reduceat(failed.count, fresh))
    at_first_step = np.exp(failed.least()) < _FREE_SPACINGS * sample.first_spacing
    rounded = (
        (sample.exact_failures > 0) & (heap >= _LEAST_HEAP) & (at_first_step | (heap >= _HEAPED * sample.failures))
    )
    return np.where(at_first_step & (name == "weibull_3p"), np.inf, _PER_HEAPED * heap * rounded)
