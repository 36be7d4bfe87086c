"""Tables of probabilities: of states, of the output of parallel lines, and of counts of failed trials."""

from __future__ import annotations

import numpy as np

from fielddata.messages import Text, msg
from fielddata.report.document import Axis, Block, Chart, Charts, Column, Paragraph, Section, Series, Table
from fielddata.report.results.system import trials_fields
from fielddata.report.sections.system.curves import states_chart
from fielddata.systems.capacity import Capacity
from fielddata.systems.states import States
from fielddata.systems.study import SystemStudy

_LONG_RUN = msg("In the long run")
_ROWS_ON_FIRST_PAGE = 8
_MOST_BARS = 30


def leading(study: SystemStudy) -> list[Table]:
    """For the first page: the one table that the model was most likely written for, if it is short."""
    model = study.model
    tables = [
        *(_states(study, block) for block in study.states if model.blocks[block.block].kind == "states"),
        *(
            _capacity(study, line)
            for line in study.capacities
            if line.levels and (line.rated or line.block == model.top)
        ),
        *(_states(study, block) for block in study.states if block.block == model.top),
        *_trials(study),
    ]
    return [table for table in tables if len(table.columns[0].values) <= _ROWS_ON_FIRST_PAGE][:1]


def sections(study: SystemStudy) -> list[Section]:
    states = [item for block in study.states for item in (_states(study, block), Charts([states_chart(study, block)]))]
    capacity = [item for line in study.capacities for item in _capacity_blocks(study, line)]
    found = [
        Section(msg("States"), states, msg("The chance of each state, and the time spent in it")),
        Section(msg("Capacity"), capacity, msg("How many parallel lines work, and their output")),
        Section(msg("Trials"), _trials(study), msg("The chance of each number of failures in repeated trials")),
    ]
    return [section for section in found if section.blocks]


def _at(study: SystemStudy, time: float | None) -> Text:
    if study.timeless:
        return msg("Probability")
    return msg("At {time} {unit}", time=time, unit=study.model.unit.label)


def _states(study: SystemStudy, block: States) -> Table:
    columns = [
        Column(msg("State"), block.names),
        Column(msg("The block works"), [msg("yes") if up else msg("no") for up in block.up]),
        *(Column(_at(study, time), row, "ratio") for time, row in zip(study.questions.at, block.at, strict=True)),
        Column(_LONG_RUN, block.limit, "ratio"),
    ]
    if block.between is not None:
        heading = msg("Time in it from {start} to {end}", start=block.between[0], end=block.between[1])
        columns.append(Column(heading, block.time_spent, "number", study.model.unit.label))
    return Table(columns, msg("States of “{name}”", name=block.block))


def _distributions(study: SystemStudy, line: Capacity) -> list[tuple[Text, tuple[float, ...]]]:
    when = _at(study, study.time)
    unrepaired = when if line.limit is None else msg("{when}, without repair", when=when)
    return [(name, values) for name, values in ((unrepaired, line.at_time), (_LONG_RUN, line.limit)) if values]


def _level_name(line: Capacity) -> Text:
    return msg("Output") if line.rated else msg("Number working")


def _with_sums(heading: Text, chances: tuple[float, ...]) -> list[Column]:
    at_least = np.minimum(np.cumsum(chances[::-1])[::-1], 1.0)
    return [Column(heading, chances, "ratio"), Column(msg("This or more"), at_least, "ratio")]


def _capacity(study: SystemStudy, line: Capacity) -> Table:
    columns = [Column(_level_name(line), line.levels, "number" if line.rated else "count")]
    for name, values in _distributions(study, line):
        columns += _with_sums(name, values)
    note = msg("The mean is {mean}.", mean=line.mean(line.at_time or line.limit))
    if line.at_time and line.limit:
        first, second = line.mean(line.at_time), line.mean(line.limit)
        note = msg("The mean is {first} at that time, and {second} in the long run.", first=first, second=second)
    return Table(columns, msg("Capacity of “{name}”", name=line.block), note)


def _capacity_blocks(study: SystemStudy, line: Capacity) -> list[Block]:
    if not line.levels:
        return [
            Paragraph(msg("The capacity of “{name}” is unknown. {reason}", name=line.block, reason=line.reason or ""))
        ]
    if len(line.levels) > _MOST_BARS:
        return [_capacity(study, line)]
    labels = [msg("{level}", level=level) for level in line.levels]
    series = [Series(name, labels, values, "bars") for name, values in _distributions(study, line)]
    title = msg("Capacity of “{name}”", name=line.block)
    chart = Chart(title, Axis(_level_name(line)), Axis(msg("Probability"), "ratio", minimum=0), series)
    return [_capacity(study, line), Charts([chart])]


def _trials(study: SystemStudy) -> list[Table]:
    tables = []
    for trials in trials_fields(study):
        chances = trials["probabilities"]
        columns = [Column(msg("Failures"), np.arange(len(chances)), "count"), *_with_sums(msg("Probability"), chances)]
        note = msg("The element fails if their number reaches {count}.", count=trials["fails_at"])
        tables.append(Table(columns, msg("Failed trials of “{name}”", name=trials["element"]), note))
    return tables
