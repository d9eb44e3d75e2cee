"""Run a user's function as a method, and check what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seisinterp.gather import Result, Traces


def name_of(method: str | Callable[..., Any]) -> str:
    """What to call a method in a result or a table."""
    if isinstance(method, partial):
        return name_of(method.func)
    return method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)


def run_function(
    function: Callable[..., Any], gather: Any, options: Mapping[str, Any]
) -> Result[Any]:
    """The estimate of `function` from a copy of `gather`, which shares no memory with it."""
    copy = gather.with_data(np.where(gather.live[..., None], gather.data, 0), gather.live)
    returned, name, shape = function(copy, **options), name_of(function), gather.data.shape
    samples = np.asarray(returned.data if isinstance(returned, Traces | Result) else returned)
    if samples.dtype.kind not in "fiu":
        found = samples.dtype if samples.ndim else type(returned).__name__
        raise ValueError(f"{name} must return real samples, a Gather or a Volume, not {found}")
    if samples.shape != shape:
        advice = "; time must be the last axis" if samples.shape == shape[::-1] else ""
        raise ValueError(f"{name} returned the shape {samples.shape}, not {shape}{advice}")
    with np.errstate(over="ignore"):
        samples = samples.astype(np.float32)
    if broken := np.count_nonzero(~np.isfinite(samples).all(axis=-1)):
        raise ValueError(f"{name} returned NaN or infinity on {broken} traces")
    if not isinstance(returned, Result):
        return Result(gather.with_data(samples), name)
    if returned.error is not None and np.shape(returned.error) != gather.live.shape:
        raise ValueError(f"the error that {name} returned needs the shape {gather.live.shape}")
    return replace(returned, gather=gather.with_data(samples))
