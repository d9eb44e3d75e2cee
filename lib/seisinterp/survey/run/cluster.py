"""Run a function on a dask cluster, whose scheduler need not have this package."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from seisinterp import __version__

_SECONDS_TO_CONNECT = 10  # a scheduler that is up answers at once
_SECONDS_WITHOUT_WORKERS = 300  # a batch system may take so long to replace a lost worker
_SECONDS_BETWEEN_LOOKS = 5  # at whether any worker is left, while a task is awaited


@contextmanager
def cluster(
    address: str, function: Callable[..., Any]
) -> Iterator[tuple[Callable[..., Any], Callable[[Any], Any], Callable[[], int]]]:
    """Functions to start `function`, to wait for its result, and to say how many to keep going."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("--scheduler needs dask: install seisinterp[cluster]") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"no dask scheduler answers at {address} ({error})") from None

    # Being local, this travels as code and not as a name that must be imported.
    def call(payload: bytes, version: str) -> bytes | str:
        try:
            from seisinterp import __version__ as installed  # a bare folder would import too

            if installed != version:
                return f"a worker has seisinterp {installed}, and this machine {version}"
            work, arguments = pickle.loads(payload)
        except ImportError as error:
            return f"a worker cannot import seisinterp ({error}); install it on each"
        return pickle.dumps(work(*arguments))

    def submit(*arguments: Any) -> Any:
        # The data travel inside the task, so the scheduler can run it again on another worker.
        return client.submit(call, pickle.dumps((function, arguments)), __version__, pure=False)

    def collect(future: Any) -> Any:
        while True:
            try:
                answer = future.result(timeout=_SECONDS_BETWEEN_LOOKS)
            except TimeoutError:
                client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
            else:
                if isinstance(answer, str):
                    raise ImportError(answer)
                return pickle.loads(answer)

    warnings.filterwarnings("ignore", "Sending large graph", module="distributed")
    with client:
        try:
            yield submit, collect, lambda: 2 + 2 * sum(client.nthreads().values())
        except (KilledWorker, CancelledError, TimeoutError, ImportError) as error:
            raise OSError(f"the cluster at {address} could not do the work: {error}") from None
