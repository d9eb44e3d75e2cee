"""The progress bar. It moves within a gather too, since one long section can take minutes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from seisinterp.notices import progress, setting

_SECONDS_A_REFRESH = 0.5


@contextmanager
def progress_bar(gathers: int, quiet: bool) -> Iterator[Callable[[], object]]:
    """A function to call after each of the `gathers`. The bar shows on a terminal only."""
    with tqdm(total=gathers, unit="gather", leave=False, disable=quiet or None) as bar:
        if bar.disable:
            yield bar.update
            return
        finished, passes = threading.Event(), 0

        def within(done: int, count: int) -> None:
            nonlocal passes
            passes += done == 1
            bar.set_postfix_str(
                f"pass {passes}: {done}/{count} patches", refresh=passes + done == 2
            )

        def advance() -> None:
            nonlocal passes
            passes = 0
            bar.set_postfix_str("", refresh=False)
            bar.update()

        def keep_time() -> None:
            while not finished.wait(_SECONDS_A_REFRESH):
                bar.refresh()

        clock = threading.Thread(target=keep_time, daemon=True)
        clock.start()
        try:
            with setting(progress, within if gathers < 20 else None):
                yield advance
        finally:
            finished.set()
            clock.join()
