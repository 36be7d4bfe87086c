"""A progress bar for long runs, shown only to a person at a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fielddata.messages import Message, render

QUIET_SECONDS = 1.0


@contextmanager
def progress(steps: int, lang: str) -> Iterator[Callable[[Message], None]]:
    """Yields a function to call as each step begins."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from tqdm import tqdm

    layout = "{desc} {bar:20} {n}/{total} [{elapsed}]"
    with tqdm(total=steps, delay=QUIET_SECONDS, leave=False, miniters=0, mininterval=0, bar_format=layout) as bar:
        done = threading.Event()

        def begin(step: Message) -> None:
            bar.set_description_str(render(step, lang), refresh=False)
            bar.update()

        def tick() -> None:
            # One step can take most of the run, and the clock should keep moving through it.
            while not done.wait(QUIET_SECONDS / 2):
                bar.update(0)

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield begin
        finally:
            done.set()
            ticker.join()
