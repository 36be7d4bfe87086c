"""The components and assets that lose the most, and the assets that fail more than their peers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fielddata.fleet.findings.facts import LEADERS, Facts
from fielddata.fleet.losses import Ranking, rank_assets, rank_components, repair_unit
from fielddata.life.study import FIRM_FAILURES
from fielddata.messages import Message, msg, plural, rounded
from fielddata.notices import Finding

_COSTLY = 1.5  # times the loss of the fleet's average failure


def components(facts: Facts) -> Iterator[Finding]:
    ranking = rank_components(facts.study, facts.measure)
    # The last one leads nothing.
    for place, group in enumerate(ranking.rows[:-1][:LEADERS].tolist()):
        stakes = facts.group_stakes(group)
        message = plural(
            "{name} failed {n} time and accounts for {loss}.",
            "{name} failed {n} times and accounts for {loss}.",
            stakes["failures"],
            name=facts.life.names[group],
            loss=_loss(facts, ranking, place),
        )
        action = _remedy(facts, group, ranking.shares[place])
        yield Finding("worst_component", message, action, **stakes, weak=stakes["failures"] < FIRM_FAILURES)


def _loss(facts: Facts, ranking: Ranking, place: int) -> Message:
    value, share = float(ranking.values[place]), float(ranking.shares[place])
    share = share if share > 0.99 else rounded(share, 2)
    if ranking.measure == "cost":
        return msg("{share:%} of the cost of failures ({value})", share=share, value=value)
    if ranking.measure == "downtime":
        unit = repair_unit(facts.flow.history)
        return msg("{share:%} of repair time ({value} {unit})", share=share, value=value, unit=unit)
    return msg("{share:%} of all failures", share=share)


def _remedy(facts: Facts, group: int, share: float) -> Message:
    """A large loss comes of costly failures or of many, and the two have different cures."""
    failures = facts.study.components["failures"]
    total = max(failures[~facts.flow.whole].sum(), facts.study.assets["failures"].sum())
    times = rounded(share * total / failures.iloc[group], 2)
    if times < _COSTLY:
        return msg("Look for a common cause of these failures, or for a longer-lasting part.")
    if facts.measure == "cost":
        return msg("Each failure costs {times} times the average: inspect it to catch the damage early.", times=times)
    return msg("Each repair takes {times} times the average: keep the spare, tools and crew ready.", times=times)


def asset(facts: Facts) -> Iterator[Finding]:
    study = facts.study
    ranking = rank_assets(study, facts.measure)
    if len(study.assets) < 2 or not len(ranking.rows):
        return
    worst = int(ranking.rows[0])
    message = msg(
        "The worst asset is {asset}, with {loss}.",
        asset=study.assets["id"].iloc[worst],
        loss=_loss(facts, ranking, 0),
    )
    action = msg("Review its failures for a common cause.")
    if (component := _largest_loss(facts, worst)) is not None:
        action = msg("Start with its largest loss: {component}.", component=component)
    if not study.peers["bad_actor"].iloc[worst] and np.isfinite(study.peers["q_value"].iloc[worst]):
        action = msg("{action} It does not fail clearly more often than others of its type.", action=action)
    stakes = facts.asset_stakes(worst)
    yield Finding("worst_asset", message, action, **stakes, weak=stakes["failures"] < FIRM_FAILURES)


def _largest_loss(facts: Facts, asset: int) -> str | None:
    flow = facts.flow
    rows, weights = np.flatnonzero(flow.asset == asset), None
    if facts.measure != "failures":
        weights = np.nan_to_num(flow.history.failures[facts.measure].to_numpy(float)[rows])
    return _leader(facts, np.bincount(flow.group[rows], weights, flow.groups))


def _largest_excess(facts: Facts, asset: int) -> str | None:
    flow = facts.flow
    share = flow.length[asset] / flow.length[flow.asset_type == flow.asset_type[asset]].sum()
    own = np.bincount(flow.group[flow.asset == asset], minlength=flow.groups)
    return _leader(facts, own - share * flow.by_group.sizes)


def _leader(facts: Facts, per_group: np.ndarray) -> str | None:
    """The component with the greatest value, if that is positive."""
    values = np.where(facts.flow.whole, 0.0, per_group)
    return facts.component(int(values.argmax())) if values.max() > 0 else None


def bad_actors(facts: Facts) -> Iterator[Finding]:
    assets, peers = facts.study.assets, facts.study.peers
    excess = (assets["failures"] - peers["expected"])[peers["bad_actor"]]
    for asset in excess.sort_values(ascending=False, kind="stable").index[:LEADERS]:
        message = plural(
            "{asset} failed {n} time, where the rate of others of its type would give {expected}.",
            "{asset} failed {n} times, where the rate of others of its type would give {expected}.",
            assets["failures"].iloc[asset],
            asset=assets["id"].iloc[asset],
            expected=rounded(peers["expected"].iloc[asset], 2),
        )
        action = msg("That is beyond chance: check its load, installation and upkeep.")
        if (component := _largest_excess(facts, asset)) is not None:
            action = msg("{action} The largest excess: {component}.", action=action, component=component)
        yield Finding("bad_actor", message, action, **facts.asset_stakes(asset))
    if len(excess) > LEADERS:
        message = plural(
            "{n} more asset fails more often than others of its type, beyond chance.",
            "{n} more assets fail more often than others of their type, beyond chance.",
            len(excess) - LEADERS,
        )
        action = msg("Filter the table of assets by its column “Fails more than its peers”.")
        yield Finding("bad_actor", message, action)
