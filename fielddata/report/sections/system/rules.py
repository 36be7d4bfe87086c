"""A block's rule in a few words."""

from __future__ import annotations

from fielddata.messages import Message, msg, msg_in, plural
from fielddata.quantities import Unit
from fielddata.systems.spec import BlockSpec

_KINDS = {
    "series": msg_in("block", "series"),
    "parallel": msg_in("block", "parallel"),
    "turns": msg_in("block", "taking turns"),
    "links": msg_in("block", "network"),
    "states": msg_in("block", "graph of states"),
}


def rule_of(block: BlockSpec, unit: Unit) -> list[Message]:
    words = [_standby(block.dormancy) if block.kind == "standby" else _KINDS[block.kind]]
    if block.kind in ("parallel", "standby"):
        words.append(msg("{need} of {size} needed", need=block.need, size=len(block.listed)))
    elif (block.copies or 1) > 1:
        words.append(plural("{n} copy", "{n} copies", block.copies or 1))
    if block.switch < 1:
        words.append(msg("switch {chance:%}", chance=block.switch))
    if block.survivor_factors:
        words.append(msg("load sharing"))
    if block.buffer:
        words.append(msg("buffer of {span} {unit}", span=block.buffer, unit=unit.label))
    if block.crews is not None:
        words.append(plural("{n} crew", "{n} crews", block.crews))
    if block.stop_when_down and block.kind != "standby":
        words.append(msg("stops as a whole"))
    return words


def _standby(dormancy: float) -> Message:
    if dormancy in (0, 1):
        return msg("hot standby") if dormancy else msg("cold standby")
    return msg("warm standby ({share:%})", share=dormancy)
