"""The one place where the library starts threads."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_serial: ContextVar[bool] = ContextVar("serial", default=False)


@contextmanager
def single_thread() -> Iterator[None]:
    """Make `thread_map` serial, for callers that are parallel themselves."""
    token = _serial.set(True)
    try:
        yield
    finally:
        _serial.reset(token)


def thread_map(function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """`map` on NUMBA_NUM_THREADS threads, in order; it pays where `function` releases the GIL."""
    import numba  # here, because it is slow to load and reading a file does not need it

    count = 1 if _serial.get() else numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    if count == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(count, initializer=_serial.set, initargs=(True,))
    try:
        yield from pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)
