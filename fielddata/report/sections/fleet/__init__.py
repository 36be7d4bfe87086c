"""The report's sheets on indicators, losses, trend, comparisons and remaining life."""

from __future__ import annotations

from fielddata.analysis.study import Study
from fielddata.report.document import Section
from fielddata.report.sections.fleet import comparisons, indicators, losses, periods, remaining, trend
from fielddata.report.sections.fleet.indicators import headline_figures
from fielddata.report.sections.fleet.losses import worst_assets, worst_components

__all__ = ["headline_figures", "sections", "worst_assets", "worst_components"]


def sections(study: Study) -> list[Section]:
    """Those for which the input has something to say."""
    makers = (
        losses.section,
        periods.section,
        indicators.section,
        indicators.assets_section,
        trend.section,
        comparisons.section,
        remaining.section,
    )
    return [section for make in makers if (section := make(study)) is not None]
