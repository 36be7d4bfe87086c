"""Each rule of the timeline on a log small enough to work by hand."""

import numpy as np
import pytest

from fielddata import InputError
from fielddata.quantities import HOURS, Unit
from tests.timeline.logs import at, group_of, history, lives, notices, parts, register, row

PUMPS = [
    row("P1", 32, 36, "failure", "bearing"),
    row("P1", 34, 38, "failure", "seal"),
    row("P1", 96, 98, "maintenance"),
    row("P1", 166, 172, "failure", "bearing"),
    row("P2", 72, 75, "replacement", "bearing"),
    row("P2", 120, 144, "idle"),
    row("P2", 236, None, "failure", "seal"),
]
REGISTER = register(P1=("pump", 0, None), P2=("pump", 0, None), P3=("pump", 0, None))
KM = Unit("km")


def test_the_small_log():
    found = history(PUMPS, 0, 240, REGISTER)
    times = found.assets[["operating_time", "repair_time", "maintenance_time", "failures"]]
    assert times.to_numpy().tolist() == [[226, 12, 2, 2], [209, 4, 3, 1], [240, 0, 0, 0]]
    assert lives(found, "bearing") == [-240, -137, -72, -68, 32, 126]
    assert lives(found, "seal") == [-240, -194, 32, 209]
    assert lives(found, None) == [-240, -68, 32, 126, 209]
    assert found.groups["demand"].tolist()[1:] == [3, 2]
    # The first stop's six hours are shared equally, as both its rows lasted four.
    assert found.groups["downtime"].tolist() == pytest.approx([16, 3 + 6, 3 + 4])
    second = found.lives[found.lives["lower"] == 126].iloc[-1]
    assert (second["start_row"], second["row"], second["start_age"]) == (2, 5, 32)


@pytest.mark.parametrize(("end", "repair", "code"), [(246, 10, "open_stops"), (2000, 6, "ends_not_recorded")])
def test_a_blank_end_is_open_only_while_that_is_believable(end, repair, code):
    found = history(PUMPS, 0, end, REGISTER)
    assert found.assets["repair_time"][1] == repair
    assert code in notices(found)
    assert found.stops["duration"].isna().tolist() == [False, False, True]


def test_a_blank_end_before_another_event_takes_the_mean_repair():
    found = history([row("A", 10, 12), row("A", 50), row("A", 90, 94)], 0, 100)
    assert found.assets[["failures", "repair_time", "operating_time"]].iloc[0].tolist() == [3, 9, 91]


def test_without_durations_repair_time_is_unknown_not_zero():
    found = history([row("A", 10), row("A", 50), row("A", 90)])
    assert np.isnan(found.assets["repair_time"][0])
    assert (found.assets["failures"][0], found.assets["operating_time"][0]) == (3, 80)
    assert {"no_durations", "window_assumed", "no_register"} <= set(notices(found))


@pytest.mark.parametrize(("gap", "stops", "repair"), [(1 / 60, 1, 4), (2 / 60, 2, 4 - 2 / 60)])
def test_rows_within_a_minute_are_one_stop(gap, stops, repair):
    found = history([row("A", 10, 12), row("A", 12 + gap, 14)], 0, 20)
    assert (found.assets["failures"][0], found.assets["repair_time"][0]) == pytest.approx((stops, repair))


def test_a_wide_join_gap_joins_stops_but_not_the_running_between_them():
    found = history([row("A", 10, 12), row("A", 15, 16)], 0, 20, join_gap=8)
    assert found.assets[["failures", "repair_time"]].iloc[0].tolist() == [1, 3]
    assert found.stops["duration"].tolist() == [3]


def test_a_stop_from_before_the_window_costs_time_but_is_no_failure():
    rows = [row("A", -9, -8), row("A", -2, 0), row("A", 0, 3), row("A", 10, 11), row("A", 20, 21)]
    found = history(rows, 0, 20)
    assert found.assets[["failures", "repair_time"]].iloc[0].tolist() == [1, 4]
    assert found.ledger.set_aside[["row", "code"]].to_numpy().tolist() == [
        [2, "before_window"],
        [6, "after_window"],
    ]
    assert lives(found, None) == [-9, 7]


def test_the_first_stretch_is_a_life_only_if_its_age_is_known():
    rows = [row("A", 10, 10, component="belt"), row("A", 30, 30, component="belt")]
    assert lives(history(rows, 0, 35), "belt") == [-5, 20]
    assert lives(history(rows, 0, 35, new_at_start=True), "belt") == [-5, 10, 20]
    assert lives(history(rows, 0, 35, register(A=(None, 4, None))), "belt") == [-5, 6, 20]


def test_an_overhaul_renews_everything_and_a_repair_only_its_component():
    rows = [
        row("A", 10, 10, component="belt"),
        row("A", 15, 15, component="seal"),
        row("A", 30, 32, "replacement"),
    ]
    found = history(rows, 0, 40, new_at_start=True)
    assert [lives(found, part) for part in ("belt", "seal", None)] == [
        [-20, -8, 10],
        [-15, -8, 15],
        [-15, -8, 5, 10],
    ]
    assert found.groups["demand"].tolist()[1:] == [2, 2]


def test_lives_run_per_position_and_unnamed_positions_come_from_the_parts_list():
    rows = [row("A", t, t, component="wheel", position=p) for t, p in ((10, "left"), (10, "right"), (25, "left"))]
    found = history(rows, 0, 30, parts=parts(wheel=3), new_at_start=True)
    assert lives(found, "wheel") == [-30, -20, -5, 10, 10, 15]
    assert found.groups[["failures", "positions"]].to_numpy().tolist() == [[2, 1], [3, 3]]
    assert found.groups["demand"][1] == 3


def test_positions_named_like_tag_numbers_belong_to_their_own_asset():
    rows = [row(a, 10, 10, component="wheel", position=f"{a}-{side}") for a in "ABC" for side in "LR"]
    found = history(rows, 0, 30, new_at_start=True)
    assert lives(found, "wheel") == [-20] * 6 + [10] * 6
    assert found.running["position"].dropna().tolist() == ["A-L", "A-R", "B-L", "B-R", "C-L", "C-R"]


@pytest.mark.parametrize(("quantity", "listed", "demand"), [(None, parts(idler=4), 2), (3, None, 6)])
def test_several_of_a_part_without_positions_give_rates_only(quantity, listed, demand):
    rows = [row("A", t, t + 1, component="idler", quantity=quantity) for t in (10, 20)]
    found = history(rows, 0, 30, parts=listed, new_at_start=True)
    group = found.groups.iloc[group_of(found, "idler")]
    assert (group["rates_only"], group["demand"], lives(found, "idler")) == (True, demand, [])
    assert "idler" in notices(found)["rates_only"]


def test_a_failure_at_an_unstated_position_suspends_all_and_hides_their_ages():
    named = [row("A", t, t, component="wheel", position="LR"[t // 10 % 2]) for t in (10, 20, 30, 40, 70)]
    found = history([*named, row("A", 55, 55, component="wheel")], 0, 80, new_at_start=True)
    assert lives(found, "wheel") == [-25, -15, -10, 10, 20, 20, 20]


def test_rows_split_at_midnight_use_one_part_and_quantities_in_a_stop_are_summed():
    split = [row("A", 22, 24, component="seal"), row("A", 24, 28, component="seal")]
    split += [row("A", 46, 48, "replacement", "seal"), row("A", 48, 50, "replacement", "seal")]
    assert history(split, 0, 60).groups["demand"][1] == 2
    assert history([{**r, "quantity": 2} for r in split[:2]], 0, 60).groups["demand"][1] == 4


@pytest.mark.parametrize(("quantities", "demand"), [((None, None), 1), ((None, 1), 1), ((1, 1), 2)])
def test_replacing_a_part_in_the_stop_in_which_it_failed_is_the_same_job(quantities, demand):
    rows = [row("A", 10, 12, "failure", "seal"), row("A", 11, 12, "replacement", "seal")]
    found = history([{**r, "quantity": q} for r, q in zip(rows, quantities, strict=True)], 0, 30)
    assert found.groups[["demand", "replacements"]].iloc[1].tolist() == [demand, 0]


@pytest.mark.parametrize("per_machine", [1, 4])
def test_a_set_that_is_always_changed_whole_has_one_life(per_machine):
    rows = [row("A", t, t, component="belt", quantity=4) for t in (10, 25)]
    found = history(rows, 0, 30, parts=parts(belt=per_machine), new_at_start=True)
    assert (lives(found, "belt"), found.groups["demand"][1]) == ([-5, 10, 15], 8)


def test_failures_that_name_no_component_are_warned_of():
    rows = [row("A", 10, 11, component="seal"), *(row("A", t, t + 1) for t in (20, 30, 40))]
    assert notices(history(rows))["component_not_stated"].startswith("75% of the failures name no component")


def test_ends_that_all_repeat_their_starts_are_no_durations():
    assert np.isnan(history([row("A", 10, 10), row("A", 20, 20)]).assets["repair_time"][0])


def test_shifts_that_the_failures_contradict_are_questioned():
    rows = [row("A", t, t + 2) for t in (9, 20, 30, 130)]
    said = notices(history(rows, shifts=((8, 16), (32, 40))))
    assert said["failures_off_shift"].startswith("75%")
    assert "takes 2 h" in said["scheduled_hours"]


@pytest.mark.parametrize(
    "more", [{"end": 4000}, {"rows": [row("M0", t, t, "maintenance") for t in range(0, 4001, 500)]}]
)
def test_a_whole_fleet_without_failures_for_half_the_window_is_questioned(more):
    rows = [row(f"M{t}", t, t + 1) for t in range(0, 2000, 40)] + more.get("rows", [])
    dated = register(**{f"M{t}": ("pump", -100, None) for t in range(0, 2000, 40)})
    assert (
        "from 2024-03-22 to 2024-06-15"
        in notices(history(rows, end=more.get("end"), assets=dated))["no_failures_recorded"]
    )


def steady_fleet():
    """A fails every 10 hours throughout; B only from 600 to 800."""
    return [row("A", t, t) for t in range(0, 2001, 10)] + [row("B", t, t) for t in range(600, 801, 10)]


def test_an_implausible_silence_is_trimmed_to_one_usual_gap():
    found = history(steady_fleet())
    assert found.assets[["start", "end", "in_service"]].iloc[1].tolist() == [at(590), at(810), False]
    # 222 stops in 2000 + 220 hours, against 4000.
    assert "from 10 to 18 h" in notices(found)["assets_trimmed"]
    assert found.running["asset"].tolist() == [0]


@pytest.mark.parametrize("given", [{"start": 0, "end": 2001}, {"assets": register(B=(None, 0, None))}])
def test_dates_that_the_user_gave_are_questioned_but_kept(given):
    found = history(steady_fleet(), **given)
    assert found.assets["operating_time"].min() >= 2000
    assert "B" in notices(found)["silence_questioned"]


def test_one_stray_late_record_does_not_hide_a_late_start():
    rows = [row("A", t, t) for t in range(0, 2001, 10)] + [row("B", t, t) for t in (*range(600, 1500, 5), 2000)]
    assert at(590) < history(rows).assets["start"][1] < at(600)


def test_a_type_that_arrives_late_is_trimmed_though_each_of_its_assets_is_quiet():
    old = [row("A", t, t, type="old") for t in range(0, 2001, 10)]
    new = [row(f"N{t}", t, t, type="new") for t in range(1500, 2001, 20)]
    assets = history(old + new).assets
    assert assets.groupby("type")["start"].unique().map(list).to_dict() == {"new": [at(1480)], "old": [at(0)]}


def test_a_steady_fleet_is_seldom_trimmed_even_with_bursts():
    random = np.random.default_rng(1)
    starts = [(a, t) for a in range(300) for t in random.uniform(0, 9000, random.integers(1, 15))]
    rows = [row(f"M{a}", t + lag, t + lag) for a, t in starts for lag in random.exponential(5, 3)]
    assert history(rows).assets["trimmed"].sum() == 0


def test_rows_outside_service_are_set_aside_but_the_day_of_retirement_counts():
    rows = [row("A", 5, 6), row("A", 30, 31), row("A", 58, 60), row("A", 80, 81)]
    found = history(rows, 0, 100, register(A=("pump", 24, 48)))
    assert found.ledger.set_aside["code"].tolist() == ["before_service", "after_service"]
    assert found.assets[["failures", "operating_time", "in_service"]].iloc[0].tolist() == [2, 33, False]


def test_an_asset_missing_from_the_register_is_used_and_named():
    found = history([row("p1 ", 5, 6), row("X", 7, 8)], 0, 10, register(P1=("pump", 0, None)))
    assert found.assets[["id", "type", "failures"]].to_numpy().tolist() == [["P1", "pump", 1], ["X", "?", 1]]
    assert "X" in notices(found)["not_in_register"]


def test_hours_per_day_scale_operating_and_repair_time_but_not_durations():
    found = history([row("A", 30, 36)], 0, 240, hours_per_day=8)
    assert found.assets[["operating_time", "repair_time"]].iloc[0].tolist() == [78, 2]
    assert found.stops["duration"].tolist() == [6]
    assert "0.9250" in notices(found)["hours_per_day"]  # 1 − 6/80


@pytest.mark.parametrize(
    ("schedule", "hours"), [({}, 72), ({"hours_per_day": 8}, 24), ({"shifts": ((6, 22), (30, 46), (54, 70))}, 48)]
)
def test_with_bare_dates_the_hours_of_one_day_add_up_and_fall_in_working_time(schedule, hours):
    rows = [row("A", 24, 27, "maintenance"), row("A", 24, 26.5), row("A", 24, 26)]
    times = history(rows, 0, 72, dates_only=True, **schedule).assets.iloc[0]
    assert times[["failures", "repair_time", "maintenance_time", "operating_time"]].tolist() == [1, 4.5, 3, hours - 7.5]


def test_with_bare_dates_long_jobs_of_one_day_are_done_side_by_side():
    assert history([row("A", 0, 30), row("A", 0, 28)], 0, 72, dates_only=True).assets["repair_time"][0] == 30


def test_a_meter_measures_lives_while_availability_keeps_to_hours():
    rows = [row("A", t, t + 2, meter=km) for t, km in ((10, 5000), (32, 5300), (54, 6000))]
    found = history(rows, 0, 60, meter_unit=KM)
    # 1000 km in 40 operating hours: 25 an hour for the 10 before the first reading and the 4 after the last.
    assert (found.unit, lives(found, None)) == (KM, [-100, 300, 700])
    assert found.assets[["operating_time", "operating_hours"]].iloc[0].tolist() == [1350, 54]


def test_a_new_machine_counts_from_zero_on_its_meter():
    rows = [row("A", t, t, meter=km) for t, km in ((10, 400), (30, 900))]
    assert lives(history(rows, 0, 32, register(A=(None, 0, None)), meter_unit=KM), None) == [-50, 400, 500]


@pytest.mark.parametrize("readings", [(100, 200, 3000, 400, 500), (100, 200, 30, 400, 500), (100, 200, 300, 0, 100)])
def test_a_mistyped_reading_or_a_new_meter_is_bridged_and_reported(readings):
    rows = [row("A", 10 * i, 10 * i, meter=km) for i, km in enumerate(readings)]
    found = history(rows, meter_unit=KM)
    assert lives(found, None) == [100] * 4
    assert "meter_backwards" in notices(found)


@pytest.mark.parametrize("wrong", [{5: 505_000}, {0: 0, 3: 0}])
def test_a_leap_at_either_end_and_zeros_for_missing_readings_are_bridged(wrong):
    rows = [row("A", 100 * i, 100 * i, meter=wrong.get(i, 50_000 + 100 * i)) for i in range(6)]
    rows += [row("B", 100 * i, 100 * i, meter=100 + 100 * i) for i in range(6)]
    assert history(rows, meter_unit=KM).assets["operating_time"].tolist() == [500, 500]


def test_an_hour_meter_cannot_outrun_the_clock():
    rows = [row("A", t, t, meter=h) for t, h in ((0, 100), (100, 150), (200, 9000))]
    assert lives(history(rows, meter_unit=HOURS), None) == [50, 50]


@pytest.mark.parametrize("window", [(None, None), (50, 60), (-9, -1)])
def test_a_window_with_nothing_to_observe_is_refused(window):
    with pytest.raises(InputError, match="--start and --end"):
        history([row("A", 5)], *window)


def test_a_log_with_no_failures_still_has_exposure():
    found = history([row("A", 5, 7, "maintenance")], 0, 10)
    assert found.groups[["failures", "exposure", "downtime"]].iloc[0].tolist() == [0, 8, 0]
