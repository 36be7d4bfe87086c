"""Bytes to typed tables: files, headers, dates, durations, numbers. Knows nothing of reliability."""

from fielddata.tables.moments import parse_moment

__all__ = ["parse_moment"]
