"""The timeline on random logs, against a walk through every hour of every asset."""

from collections import Counter

import numpy as np
import pytest

from tests.timeline.logs import history, lives, register, row

KINDS = ("failure", "maintenance", "replacement", "idle")
COMPONENTS = ("bearing", "seal", None)


def random_case(seed):
    random = np.random.default_rng(seed)
    start, end = int(random.choice([0, 30])), int(random.choice([300, 400]))
    assets = {
        name: (str(random.choice(["pump", "fan"])), int(random.choice([-50, 0, 30, 101])), [None, 251][i % 2])
        for i, name in enumerate("ABCD")
    }
    events = [("A", 110, 112, "failure", None)]  # a log whose failures all have no length has no durations
    for _ in range(random.integers(5, 70)):
        begins = int(random.integers(-10, 420))
        kind = str(random.choice(KINDS, p=[0.55, 0.15, 0.15, 0.15]))
        length = int(random.choice([0, 1, 3, 8, 30]))
        events.append(("ABC"[random.integers(3)], begins, begins + length, kind, COMPONENTS[random.integers(3)]))
    shifts = ((6.0, 22.0), (30.0, 46.0), (96.0, 168.0)) if seed % 3 == 0 else ()
    return assets, events, start, end, shifts


def stops_of(events):
    """Start, end and named components of each run of failure rows that touch."""
    stops = []
    for _, begins, ends, _, component in sorted((e for e in events if e[3] == "failure"), key=lambda e: e[1]):
        if not stops or begins > stops[-1][1]:
            stops.append([begins, ends, set()])
        stops[-1][1] = max(stops[-1][1], ends)
        stops[-1][2].add(component)
    return stops


def walk(events, first, last, born, retired, shifts):
    """One asset's hours by state, its counted stops, and the lives of each component."""
    events = [e for e in events if e[1] < last + retired]  # a failure may be the cause of retirement
    stops = [s for s in stops_of(events) if s[0] >= first or s[1] > first]
    changes = [e for e in events if e[3] == "replacement" and (e[1] >= first or e[2] > first)]
    age = dict.fromkeys(COMPONENTS, 0 if born else None)
    hours, found = Counter(), {component: [] for component in COMPONENTS}

    def renew(component, sign):
        if age[component]:
            found[component].append(sign * age[component])
        age[component] = 0

    for hour in range(first, last + retired):
        for component in {c for s in stops if max(s[0], first) == hour for c in {None, *s[2]}}:
            renew(component, 1)
        for change in (e for e in changes if max(e[1], first) == hour):
            for component in [change[4]] if change[4] else COMPONENTS:
                renew(component, -1)
        kinds = {e[3] for e in events if e[1] <= hour < e[2]}
        state = next((kind for kind in KINDS if kind in kinds), "operating")
        if hour < last and (not shifts or any(a <= hour % 168 < b for a, b in shifts)):
            hours[state] += 1
            age = {c: a if a is None else a + (state == "operating") for c, a in age.items()}
    for component in COMPONENTS:
        renew(component, -1)
    return hours, sum(s[0] >= first for s in stops), found


@pytest.mark.parametrize("seed", range(120))
def test_times_stops_and_lives_match_an_hour_by_hour_walk(seed):
    assets, events, start, end, shifts = random_case(seed)
    found = history([row(*event) for event in events], start, end, register(**assets), shifts=shifts)
    expected = {}
    for (name, (asset_type, entered, retired)), ours in zip(assets.items(), found.assets.itertuples(), strict=True):
        own = [event for event in events if event[0] == name]
        hours, stops, spans = walk(own, max(start, entered), retired or end, entered >= start, bool(retired), shifts)
        planned = hours["maintenance"] + hours["replacement"]
        assert (ours.operating_time, ours.repair_time) == (hours["operating"], hours["failure"])
        assert (ours.maintenance_time, ours.idle_time, ours.failures) == (planned, hours["idle"], stops)
        for component, values in spans.items():
            expected.setdefault((asset_type, component), []).extend(values)
    for group in found.groups.itertuples():
        assert lives(found, group.component, group.type) == sorted(expected[group.type, group.component])
    assert found.ledger.used == len(found.work)
    for name in ("operating_time", "repair_time", "maintenance_time", "failures"):
        assert found.periods[name].sum() == found.assets[name].sum()
