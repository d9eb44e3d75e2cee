"""Interpolate gathers here, in local processes or on a dask cluster, with identical results."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from math import inf
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from seisinterp.gather import Result
from seisinterp.interpolation.dispatch import interpolate
from seisinterp.notices import collecting
from seisinterp.scatter import Scatter
from seisinterp.survey.run.cluster import cluster
from seisinterp.threads import threads

Label = TypeVar("Label")

_SLABS_A_PROCESS = 8  # fewer would not repay its start, and would share out unevenly


@dataclass(frozen=True)
class Outcome:
    """The `result` for a gather or a slab, or the reason for its `failure`."""

    result: Result[Scatter] | None = None
    warnings: tuple[str, ...] = ()
    failure: str | None = None


@dataclass(frozen=True)
class Workers:
    """Somewhere to run: `submit` starts a gather, `collect` waits for its outcome."""

    submit: Callable[[Scatter, str, dict[str, Any]], Any]
    collect: Callable[[Any], Outcome]
    backlog: Callable[[], int]  # how many gathers to keep in flight

    def fill(
        self, items: Iterable[tuple[Label, Scatter | None]], method: str, options: dict[str, Any]
    ) -> Iterator[tuple[Label, Outcome]]:
        """The outcome for each gather, in order, with only a few of them in memory."""
        pending: deque[tuple[Label, Any]] = deque()

        def oldest() -> tuple[Label, Outcome]:
            label, ticket = pending.popleft()
            return label, Outcome() if ticket is None else self.collect(ticket)

        for label, gather in items:
            pending.append((label, gather and self.submit(gather, method, options)))
            while len(pending) > self.backlog():
                yield oldest()
        while pending:
            yield oldest()


def fill_gather(gather: Scatter, method: str, options: dict[str, Any], jobs: int = 1) -> Outcome:
    """Interpolate one gather or slab. Whatever goes wrong with it must not end the survey."""
    with threads(jobs), collecting() as messages:
        try:
            result = interpolate(gather, method, **options)
        except Exception as error:
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            return Outcome(failure=f"{kind}{error}")
    return Outcome(result, tuple(messages))


@contextmanager
def open_workers(jobs: int, scheduler: str | None, slabs: int | None) -> Iterator[Workers]:
    """Workers on the dask `scheduler`, or else `jobs` local ones.

    `slabs` counts the tasks, if each of them can keep several threads busy.
    """
    if scheduler is None and (jobs == 1 or (slabs or inf) < _SLABS_A_PROCESS * jobs):
        yield Workers(partial(fill_gather, jobs=jobs), lambda outcome: outcome, lambda: 0)
    elif scheduler is None:
        with _processes(jobs) as workers:
            yield workers
    else:
        with cluster(scheduler, fill_gather) as functions:
            yield Workers(*functions)


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    context = multiprocessing.get_context("spawn")  # forking a process that has threads can hang
    lifeline, our_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _start_process, (lifeline,))

    def submit(*task: Any) -> Future[Outcome]:
        with _ctrl_c_deferred():  # a worker born here inherits that, and stays quiet as it starts
            return pool.submit(fill_gather, *task)

    try:
        yield Workers(submit, Future.result, lambda: 2 * jobs)
        pool.shutdown()
    except BrokenExecutor:
        raise OSError(
            "a worker process died. If memory ran out, use fewer jobs; in a script, call fill "
            'under `if __name__ == "__main__":`'
        ) from None
    finally:
        our_end.close()
        pool.shutdown(wait=False, cancel_futures=True)
        lifeline.close()


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_process(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and exit as soon as it lets go of the `lifeline` or dies."""

    def wait_and_exit() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_exit, daemon=True).start()
