"""Bytes to typed tables: files, headers, dates, durations, numbers. Knows nothing of reliability."""
