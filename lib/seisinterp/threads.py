"""The one place where the library starts threads, and holds back those of BLAS."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from seisinterp.notices import progress, setting

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_serial: ContextVar[bool] = ContextVar("serial", default=False)


def single_thread() -> AbstractContextManager[None]:
    """Make `thread_map` serial, for callers that are parallel themselves."""
    return setting(_serial, True)


def thread_map(function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """`map` on NUMBA_NUM_THREADS threads, in order; it pays where `function` releases the GIL."""
    import numba  # here, because it is slow to load and reading a file does not need it

    items, listener = list(items), progress.get()
    count = 1 if _serial.get() else numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    with ExitStack() as stack:
        outcomes: Iterator[Outcome] = map(function, items)
        if count > 1 and len(items) > 1:
            pool = ThreadPoolExecutor(count, initializer=_serial.set, initargs=(True,))
            stack.callback(pool.shutdown, cancel_futures=True)
            outcomes = pool.map(function, items)
        for done, outcome in enumerate(outcomes, 1):
            if listener:
                listener(done, len(items))
            yield outcome


class _BlasLimit:
    """The limit is the whole process's, so the first to enter sets it and the last lifts it."""

    lock, users, undo = threading.Lock(), 0, ExitStack()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Our matrices are too small to share out: BLAS threads would only compete with ours."""
    with _BlasLimit.lock:
        if not _BlasLimit.users:
            _BlasLimit.undo.enter_context(_blas().limit(limits=1))
        _BlasLimit.users += 1
    try:
        yield
    finally:
        with _BlasLimit.lock:
            _BlasLimit.users -= 1
            if not _BlasLimit.users:
                _BlasLimit.undo.close()


@cache
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # a library that is loaded later would escape the limit
    return ThreadpoolController()
