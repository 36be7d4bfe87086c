"""How the input was understood, for the report and for ``fielddata check``."""

from fielddata.report.sections.check.reading import reading_section

__all__ = ["reading_section"]
