"""A second core for work on large arrays. NumPy, SciPy and Arrow release the interpreter's lock while they compute."""

from __future__ import annotations

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# One helper in all: each further thread holds its own working arrays, and waits more often for the interpreter.
_HELPER = threading.Lock()


def each(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The results in the order of the items, or the error of the first that fails, as from a plain loop.

    The work on one item must not depend on another's, nor use a pandas object that another uses.
    """
    waiting = deque(enumerate(items))
    results: dict[int, Result] = {}
    errors: dict[int, BaseException] = {}

    def take_turns() -> None:
        with suppress(IndexError):  # nothing is left
            while not errors:
                place, item = waiting.popleft()
                try:
                    results[place] = work(item)
                except BaseException as error:
                    errors[place] = error

    if len(waiting) > 1 and _HELPER.acquire(blocking=False):
        try:
            _on_two_threads(take_turns)
        finally:
            waiting.clear()
            _HELPER.release()
    else:
        take_turns()
    if errors:
        raise errors[min(errors)]
    return [results[place] for place in range(len(results))]


def _on_two_threads(work: Callable[[], None]) -> None:
    # The context carries NumPy's error state.
    helper = threading.Thread(target=contextvars.copy_context().run, args=(work,), daemon=True)
    with suppress(RuntimeError):  # under a memory limit, the system may refuse a thread
        helper.start()
    work()
    if helper.is_alive():
        helper.join()
