"""Run tasks here, in local processes or on a dask cluster, with identical results."""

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
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from seisinterp.survey.run.cluster import cluster
from seisinterp.threads import threads

Label = TypeVar("Label")
Answer = TypeVar("Answer")

_TASKS_A_PROCESS = 8  # fewer would not repay its start, and would share out unevenly


@dataclass(frozen=True)
class Workers:
    """Somewhere to run: `submit` starts a function on its arguments, `collect` waits for it."""

    submit: Callable[..., Any]
    collect: Callable[[Any], Any]
    backlog: Callable[[], int]  # how many tasks to keep in flight

    def map(
        self, function: Callable[..., Answer], tasks: Iterable[tuple[Label, Any]], *shared: Any
    ) -> Iterator[tuple[Label, Answer | None]]:
        """`function(work, *shared)` for each (label, work), in order, with only a few in memory.

        Where the work is None, so is the answer.
        """
        pending: deque[tuple[Label, Any]] = deque()

        def oldest() -> tuple[Label, Answer | None]:
            label, ticket = pending.popleft()
            return label, None if ticket is None else self.collect(ticket)

        for label, work in tasks:
            ticket = None if work is None else self.submit(function, work, *shared)
            pending.append((label, ticket))
            while len(pending) > self.backlog():
                yield oldest()
        while pending:
            yield oldest()


@contextmanager
def open_workers(jobs: int, scheduler: str | None, threaded_tasks: int | None) -> Iterator[Workers]:
    """Workers on the dask `scheduler`, or else `jobs` local ones.

    `threaded_tasks` counts the tasks, if each of them can keep several threads busy.
    """
    are_few = threaded_tasks is not None and 0 < threaded_tasks < _TASKS_A_PROCESS * jobs
    if scheduler is not None:
        with cluster(scheduler, _in_one_thread) as functions:
            yield Workers(*functions)
    elif jobs == 1 or are_few:
        yield Workers(partial(_in_threads, jobs), collect=lambda answer: answer, backlog=lambda: 0)
    else:
        with _processes(jobs) as workers:
            yield workers


def _in_threads(count: int, function: Callable[..., Answer], *arguments: Any) -> Answer:
    with threads(count):
        return function(*arguments)


_in_one_thread = partial(_in_threads, 1)


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    context = multiprocessing.get_context("spawn")  # forking a process that has threads can hang
    lifeline, our_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _start_process, (lifeline,))

    def submit(*task: Any) -> Future[Any]:
        with _ctrl_c_deferred():  # a worker born here inherits that, and stays quiet as it starts
            return pool.submit(_in_one_thread, *task)

    try:
        yield Workers(submit, collect=Future.result, backlog=lambda: 2 * jobs)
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
