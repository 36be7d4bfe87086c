"""The job of ``fielddata system``: a model, and perhaps records to take its laws from."""

from fielddata.analysis.system.run import SystemRun, run_system

__all__ = ["SystemRun", "run_system"]
