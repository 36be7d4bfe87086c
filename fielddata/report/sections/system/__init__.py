"""The report on a system."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from fielddata.analysis.system import SystemRun
from fielddata.messages import msg
from fielddata.report.delivery import Deliverable
from fielddata.report.document import Document, Section
from fielddata.report.results.system import fields
from fielddata.report.sections.system import chances, curves, design, method, summary


def system_deliverable(run: SystemRun, inputs: Sequence[Path]) -> Deliverable:
    return Deliverable(
        data=cache(partial(fields, run)),
        document=cache(partial(_document, run)),
        summary=lambda: _titled(run, [summary.terminal_page(run)]),
        lang=run.lang,
        inputs=inputs,
    )


def _document(run: SystemRun) -> Document:
    from fielddata.report.sections.system import model  # draws, and so loads matplotlib

    study = run.study
    details = [
        model.section(run),
        *curves.sections(study),
        *design.sections(study),
        *chances.sections(study),
    ]
    # The first and the last are made last, when it is known which methods the others needed.
    return _titled(run, [summary.first_page(run), *details, method.section(run)])


def _titled(run: SystemRun, sections: Sequence[Section]) -> Document:
    model = run.study.model
    files = list(dict.fromkeys(source.name for source in run.sources))
    subtitle = msg("{items}", items=files) if files else model.top
    return Document(model.title or msg("System reliability"), subtitle, sections, run.lang)
