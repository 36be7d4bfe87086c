import threading

import numpy as np
import pytest

from fielddata.cores import each

PATIENCE = 30  # seconds; reached only if the other thread never comes


def meeting(then):
    """Work that goes on only when two threads are in it together."""
    both = threading.Barrier(2, timeout=PATIENCE)

    def work(item):
        both.wait()
        return then(item)

    return work


def test_two_items_are_worked_on_at_once_and_come_back_in_order():
    assert each(meeting(str), range(6)) == ["0", "1", "2", "3", "4", "5"]


def test_the_error_is_that_of_the_first_item_and_the_helper_is_free_again():
    with pytest.raises(IndexError, match="list"):
        each(meeting(lambda empty: empty[0]), [[], ()])
    assert each(meeting(abs), [-1, -2]) == [1, 2]


def test_numpys_error_state_reaches_the_helper():
    with np.errstate(divide="raise"):
        assert each(meeting(lambda _: np.geterr()["divide"]), range(2)) == ["raise", "raise"]


def test_work_within_work_takes_no_third_thread():
    threads = each(meeting(lambda _: set(each(lambda _: threading.current_thread(), range(50)))), range(2))
    assert [len(own) for own in threads] == [1, 1]


def test_the_work_is_done_even_if_the_system_refuses_a_thread(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert each(abs, [-1, -2, -3]) == [1, 2, 3]
