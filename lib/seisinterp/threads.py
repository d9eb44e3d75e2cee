"""The one place where the library starts threads, and holds back those of BLAS."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache, partial
from importlib import import_module
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from seisinterp.notices import progress, setting

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# How long a caller that has nothing to do waits, s, before it looks again for a call to help with.
# A shorter wait finds new work sooner, and takes the GIL from the working threads more often.
_SECONDS_BETWEEN_LOOKS = 0.003

_allowed_threads: ContextVar[int | None] = ContextVar("allowed_threads", default=None)
# The batch whose call this thread is making, if any.
_current_batch: ContextVar["_Batch | None"] = ContextVar("current_batch", default=None)


def threads(count: int) -> AbstractContextManager[None]:
    """Return a context within which `thread_map` has `count` threads."""
    return setting(_allowed_threads, count)


def single_thread() -> AbstractContextManager[None]:
    """Return a context within which `thread_map` is serial, for callers that are parallel."""
    return threads(1)


def thread_count() -> int:
    """Return how many threads this caller may keep busy; by default NUMBA_NUM_THREADS."""
    import numba  # here, because it is slow to load and reading a file does not need it

    allowed = _allowed_threads.get()
    if allowed:
        return allowed
    return numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def thread_map(function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """Do as `map` does, on threads and in order. It pays where `function` releases the GIL.

    The caller works too, and while it waits it helps with the maps within `function`. So maps
    nest without waiting on one another, and share the same few threads.
    """
    items = list(items)
    listener = progress.get()
    count = thread_count()
    if count > 1 and len(items) > 1:
        calls: list[Callable[[], Any]] = [partial(function, item) for item in items]
        outcomes = _Batch(calls).outcomes(count)
    else:
        outcomes = map(function, items)
    for done, outcome in enumerate(outcomes, 1):
        if listener:
            listener(done, len(items))
        yield outcome


class _Batch:
    """The calls of one `thread_map`, which any thread may take up."""

    def __init__(self, calls: list[Callable[[], Any]]) -> None:
        self._futures: deque[Future[Any]] = deque(Future() for _ in calls)
        self._waiting = deque(zip(calls, self._futures, strict=True))
        self._parent = _current_batch.get()
        self._children: set[_Batch] = set()  # the maps that run within our calls

    def outcomes(self, count: int) -> Iterator[Any]:
        """Yield the outcome of each call in order, with `count` threads at work."""
        if self._parent is not None:
            self._parent._children.add(self)
        for _ in range(len(self._futures) - 1):  # the caller takes at least one call itself
            _thread_pool(count, os.getpid()).submit(self._take_one)
        try:
            while self._futures:
                future = self._futures.popleft()
                while not future.done():
                    if not self._take_one():
                        wait([future], _SECONDS_BETWEEN_LOOKS)
                yield future.result()
        finally:
            self._waiting.clear()  # after an error, no further call is begun
            if self._parent is not None:
                self._parent._children.discard(self)

    def _take_one(self) -> bool:
        """Make one call that waits, here or in a map within. Return whether there was one."""
        try:
            call, future = self._waiting.popleft()
        except IndexError:
            # Other threads change the set meanwhile, hence the copy.
            return any(child._take_one() for child in self._children.copy())
        with setting(_current_batch, self):
            try:
                future.set_result(call())
            except BaseException as error:
                future.set_exception(error)
                if not isinstance(error, Exception):  # Ctrl-C must not wait for its turn
                    raise
        return True


@cache
def _thread_pool(count: int, _process_id: int) -> ThreadPoolExecutor:
    """Return the threads that, with the caller, make `count`.

    They are kept, since a new thread first shares its parent's core. Threads do not survive a
    fork, so the id of the process is part of the cache's key.
    """
    return ThreadPoolExecutor(
        max_workers=count - 1,
        thread_name_prefix="seisinterp",
        initializer=_allowed_threads.set,
        initargs=(count,),
    )


class _BlasLimit:
    """The limit is the whole process's, so the first to enter sets it and the last lifts it."""

    lock = threading.Lock()
    users = 0  # how many blocks of `one_blas_thread` are open
    undo = ExitStack()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread within the block.

    Our matrices are too small to share out: BLAS threads would only compete with ours.
    """
    with _BlasLimit.lock:
        if not _BlasLimit.users:
            _take_control()
            _BlasLimit.undo.enter_context(_blas().limit(limits=1))
        _BlasLimit.users += 1
    try:
        yield
    finally:
        with _BlasLimit.lock:
            _BlasLimit.users -= 1
            if not _BlasLimit.users:
                _take_control()
                _BlasLimit.undo.close()


def _take_control() -> None:
    """Let this thread change the limit.

    From version 3.8, threadpoolctl otherwise allows that only to the thread that set it.
    """
    for library in _blas().lib_controllers:
        if hasattr(library, "clear_controlling_thread"):
            library.clear_controlling_thread(force=True)


@cache
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # a library that is loaded later would escape the limit
    return ThreadpoolController()
