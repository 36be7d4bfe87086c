"""An attribute as the terms of a regression, and what a regression says of each term."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from fielddata.arrays import Flags, Floats

MOST_LEVELS = 12


@dataclass(frozen=True)
class Effect:
    """One line of the comparison. `step` is the change in a numeric attribute that `factor` belongs to."""

    level: str | None
    reference: str | None
    step: float
    failures: float
    method: str
    factor: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    p_value: float = np.nan
    logrank_p: float = np.nan


@dataclass(frozen=True)
class Design:
    """`terms` has a column for each level but the reference, or one for a number.

    `rows` are those it covers.
    """

    rows: Flags
    terms: Floats
    levels: list[str | None]
    reference: str | None = None
    step: float = np.nan

    @property
    def of_reference(self) -> Flags:
        return np.count_nonzero(self.terms, axis=1) == 0

    def failures(self, counts: Floats) -> Floats:
        """Per term, given those of each covered row."""
        return counts.sum(keepdims=True) if self.reference is None else counts @ self.terms

    def without(self, dropped: Flags) -> tuple[Flags, Floats]:
        """The covered rows that are of none of these levels, and their other terms."""
        kept = np.count_nonzero(self.terms[:, dropped], axis=1) == 0
        return kept, self.terms[kept][:, ~dropped]

    def effect(self, term: int, failures: float, method: str, **figures: float) -> Effect:
        return Effect(self.levels[term], self.reference, self.step, failures, method, **figures)


def typed_values(column: pd.Series) -> pd.Series:
    """Floats if every value is a number and there are more than two of them.

    Otherwise names, the commonest first.
    """
    written = column.astype(object).where(column.notna(), None)
    numbers = pd.to_numeric(written.map(str).str.replace(",", "."), errors="coerce").astype(float)
    if numbers.nunique() > 2 and np.isfinite(numbers).sum() == column.notna().sum():
        return numbers
    names = written.map(_name).astype(object)
    order = names.value_counts().sort_index().sort_values(ascending=False, kind="stable").index
    return names.astype(pd.CategoricalDtype(order))


def _name(value: object) -> str | None:
    if value is None:
        return None
    return f"{value:g}" if isinstance(value, float) else str(value).strip() or None


def design_of(values: pd.Series, failures: Floats) -> Design | None:
    """None if the attribute does not vary. The reference is the first level that has failures."""
    if values.nunique() < 2:
        return None
    if values.dtype == float:
        rows = values.notna().to_numpy()
        numbers = values.to_numpy()[rows]
        step = 10.0 ** np.floor(np.log10(2 * numbers.std()))
        return Design(rows, ((numbers - numbers.mean()) / step)[:, None], [None], step=float(step))
    codes, names = values.cat.codes.to_numpy(np.int64), values.cat.categories
    present = np.unique(codes[codes >= 0])
    unfailed = np.bincount(codes + 1, failures)[present + 1] == 0
    reference, *others = present[np.argsort(unfailed, kind="stable")][:MOST_LEVELS].tolist()
    rows = np.isin(codes, [reference, *others])
    return Design(rows, 1.0 * (codes[rows, None] == others), names[others].tolist(), names[reference])


def log_estimate(log_factor: float, error: float, freedom: float, tail: float) -> dict[str, float]:
    """The figures of an Effect, by Student's law."""
    margin = special.stdtrit(freedom, 1 - tail) * error
    with np.errstate(over="ignore"):
        factor, lower, upper = np.exp([log_factor, log_factor - margin, log_factor + margin]).tolist()
    p_value = float(2 * special.stdtr(freedom, -abs(log_factor) / error))
    return {"factor": factor, "lower": lower, "upper": upper, "p_value": p_value}
