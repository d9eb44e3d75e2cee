"""Run a user's function as a method, and check what it returns."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seisinterp.gather import Array, Result, Traces
from seisinterp.scatter import Scatter


def name_of(method: str | Callable[..., Any]) -> str:
    """What to call a method in a result or a table."""
    if isinstance(method, partial):
        return name_of(method.func)
    return method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)


def run_function(
    function: Callable[..., Any],
    gather: Any,
    sound: Scatter,
    rows: Array,
    options: Mapping[str, Any],
) -> Result[Scatter]:
    """The estimate of `function`, in the order of `sound`, whose `rows` are those of `gather`.

    It gets the `sound` traces in the form of `gather`, and shares no memory with either.
    """
    data, live = sound.data[rows], sound.live[rows]
    copy = gather.with_data(data.reshape(gather.data.shape), live.reshape(gather.live.shape))
    returned, name, shape = function(copy, **options), name_of(function), gather.data.shape
    samples = np.asanyarray(returned.data if isinstance(returned, Traces | Result) else returned)
    if samples.dtype.kind not in "fiu":
        found = samples.dtype if samples.ndim else type(returned).__name__
        raise ValueError(f"{name} must return real samples, a Gather or a Volume, not {found}")
    if samples.shape != shape:
        advice = "; time must be the last axis" if samples.shape == shape[::-1] else ""
        raise ValueError(f"{name} returned the shape {samples.shape}, not {shape}{advice}")
    with np.errstate(over="ignore"):
        samples = np.ma.filled(samples.astype(np.float32), np.nan)
    if broken := np.count_nonzero(~np.isfinite(samples).all(axis=-1)):
        raise ValueError(f"{name} returned NaN or infinity on {broken} traces")
    order = np.argsort(rows)
    estimate = sound.with_data(samples.reshape(data.shape)[order])
    if not isinstance(returned, Result):
        return Result(estimate, name)
    if returned.error is not None and np.shape(returned.error) != gather.live.shape:
        raise ValueError(f"the error that {name} returned needs the shape {gather.live.shape}")
    error = None if returned.error is None else np.ravel(returned.error)[order]
    return Result(estimate, name, returned.expected_snr, error, returned.notes)
