"""The progress bar. It moves within a gather too, since one long section can take minutes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from seisinterp.notices import progress, setting

_SECONDS_A_REFRESH = 0.5  # so that the clock is seen to run
_FEW_GATHERS = 20  # with more, the bar moves often enough by whole gathers


@contextmanager
def progress_bar(gathers: int, quiet: bool, unit: str = "gather") -> Iterator[Callable[[], object]]:
    """A function to call after each of the `gathers`. The bar shows on a terminal only."""
    with tqdm(total=gathers, unit=unit, leave=False, disable=quiet or None) as bar:
        if bar.disable:
            yield bar.update
            return
        finished = threading.Event()
        passes = 0

        def within(done: int, count: int) -> None:
            nonlocal passes
            if done == 1:
                passes += 1
            is_first_sign = passes == done == 1
            bar.set_postfix_str(f"pass {passes}: {done}/{count} patches", refresh=is_first_sign)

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
            with setting(progress, within if gathers < _FEW_GATHERS else None):
                yield advance
        finally:
            finished.set()
            clock.join()
