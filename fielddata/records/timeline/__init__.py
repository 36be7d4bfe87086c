"""From checked rows to the fleet's history in operating time."""

from __future__ import annotations

from fielddata.records.history import History
from fielddata.records.timeline.log import log_history
from fielddata.records.timeline.options import TimelineOptions
from fielddata.records.timeline.undated import undated_history
from fielddata.records.types import EventLog, PartsList, Records, Register


def build_history(
    records: Records, register: Register | None, parts: PartsList | None, options: TimelineOptions
) -> History:
    """The history of any kind of input. The parts list only says how many of a part a machine holds."""
    if isinstance(records, EventLog):
        return log_history(records, register, parts, options)
    return undated_history(records, register, options)
