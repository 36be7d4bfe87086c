"""The first page, and the full list of findings and assumptions behind it."""

from __future__ import annotations

from collections.abc import Sequence

from fielddata.analysis.study import Study
from fielddata.messages import Text, msg
from fielddata.notices import Finding
from fielddata.report.document import Block, Bullets, Figures, Findings, Paragraph, Section
from fielddata.report.sections import fleet, life, spares

# What fits on one printed page.
FINDINGS_SHOWN = 5
ROWS_SHOWN = 5


def first_page(study: Study) -> Section:
    """Every warning and assumption is here, whatever that does to the scale of the print."""
    tables = (
        fleet.worst_components(study, ROWS_SHOWN),
        fleet.worst_assets(study, ROWS_SHOWN),
        spares.order_summary(study, ROWS_SHOWN),
    )
    blocks = [
        *_headlines(study),
        *_leading_findings(study),
        *life.headline_charts(study),
        *(table for table in tables if table is not None),
        *_notices(study, "warning", msg("Warnings")),
        *_notices(study, "assumption", msg("What was assumed")),
        Paragraph(study.history.ledger.tally, "note"),
    ]
    about = msg("Headline figures, findings, what to order and what was assumed")
    return Section(msg("Summary"), blocks, about, one_page=True)


def terminal_page(study: Study) -> Section:
    """Shorter than the first page; the terminal gets the warnings on standard error."""
    order = spares.order_summary(study, ROWS_SHOWN)
    blocks = [
        *_headlines(study),
        *_leading_findings(study),
        *([order] if order else []),
        Paragraph(study.history.ledger.tally, "note"),
    ]
    return Section(msg("Summary"), blocks)


def findings_sections(study: Study) -> list[Section]:
    """A sheet of all findings, if the first page could not hold them."""
    findings = study.findings
    if len(findings) <= FINDINGS_SHOWN:
        return []
    order = msg("Ranked by cost where the log has costs, otherwise by downtime. Weak evidence comes last.")
    blocks: list[Block] = [Paragraph(order, "note"), Findings(findings)]
    return [Section(msg("Findings"), blocks, msg("Every finding, with what to do about it"))]


def _headlines(study: Study) -> list[Block]:
    if study.history.kind == "lives":
        return life.headlines(study)
    figures = fleet.headline_figures(study)
    return [Figures(figures, study.settings.life.confidence)] if figures else []


def _leading_findings(study: Study) -> list[Block]:
    findings = study.findings
    if not findings:
        return []
    title = msg("Findings")
    if len(findings) > FINDINGS_SHOWN:
        title = msg("Main findings ({shown:d} of {total:d})", shown=FINDINGS_SHOWN, total=len(findings))
    return [Findings(_varied(findings, FINDINGS_SHOWN), title)]


def _varied(findings: Sequence[Finding], count: int) -> list[Finding]:
    """The leading findings in their order, taking a second of one kind or subject only if there is room."""
    chosen: list[int] = []

    def repeats(index: int) -> tuple[bool, int]:
        new = findings[index]
        # Findings about one subject have the same things at stake.
        alike = (new.code == old.code or _stakes(new) == _stakes(old) for old in map(findings.__getitem__, chosen))
        return new.weak, sum(alike) + (new.code == "worst_asset")  # the table below it says as much

    while len(chosen) < min(count, len(findings)):
        chosen.append(min((index for index in range(len(findings)) if index not in chosen), key=repeats))
    return [findings[index] for index in sorted(chosen)]


def _stakes(finding: Finding) -> str:
    return f"{finding.failures:g} {finding.downtime:g}"


def _notices(study: Study, level: str, title: Text) -> list[Block]:
    items = [notice.message for notice in study.notices if notice.level == level]
    return [Bullets(items, title)] if items else []
