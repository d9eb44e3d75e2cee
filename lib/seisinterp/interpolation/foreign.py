"""Run a user's function as a method, and check what it returns."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seisinterp.gather import Array, Gather, Result, Traces
from seisinterp.scatter import Scatter
from seisinterp.volume import Volume


def name_of(method: str | Callable[..., Any]) -> str:
    """Return what to call a method in a result or a table."""
    if isinstance(method, str):
        return method
    if isinstance(method, partial):
        return name_of(method.func)
    return getattr(method, "__name__", type(method).__name__)


def run_function(
    function: Callable[..., Any],
    gather: Any,
    sound: Scatter,
    rows: Array,
    options: Mapping[str, Any],
) -> Result[Scatter]:
    """Return the estimate of `function`, in the order of `sound`.

    The function gets the `sound` traces in the form of `gather`, and shares no memory with either.
    A `Scatter`, which is how `fill` holds a gather, reaches it as a `Gather`.
    `rows` says where in `sound` each trace of `gather` stands.
    """
    name = name_of(function)
    if isinstance(gather, Scatter):
        gather = gather.gather()
    data = sound.data[rows].reshape(gather.data.shape)
    live = sound.live[rows].reshape(gather.live.shape)
    returned = function(gather.with_data(data, live), **options)

    samples = _checked_samples(returned, name, gather.data.shape)
    order = _places_in(returned, gather)[np.argsort(rows)]
    estimate = sound.with_data(samples.reshape(len(rows), -1)[order])
    if not isinstance(returned, Result):
        return Result(estimate, name)

    error = None
    if returned.error is not None:
        if np.shape(returned.error) != gather.live.shape:
            raise ValueError(f"the error that {name} returned needs the shape {gather.live.shape}")
        error = np.ravel(returned.error)[order]
    return Result(estimate, name, returned.expected_snr, error, returned.notes)


def _checked_samples(returned: Any, name: str, shape: tuple[int, ...]) -> Array:
    """The finite float32 samples of that `shape` in what the function `name` has `returned`."""
    samples = np.asanyarray(returned.data if isinstance(returned, Traces | Result) else returned)
    if samples.dtype.kind not in "fiu":  # floats, and signed or unsigned integers
        found = samples.dtype if samples.ndim else type(returned).__name__
        raise ValueError(f"{name} must return real samples, a Gather or a Volume, not {found}")
    if samples.shape != shape:
        advice = "; time must be the last axis" if samples.shape == shape[::-1] else ""
        raise ValueError(f"{name} returned the shape {samples.shape}, not {shape}{advice}")

    # Values too large for float32, and masked ones, are reported with the others below.
    with np.errstate(over="ignore"):
        samples = np.ma.filled(samples.astype(np.float32), np.nan)
    broken = np.count_nonzero(~np.isfinite(samples).all(axis=-1))
    if broken:
        raise ValueError(f"{name} returned NaN or infinity on {broken} traces")
    return samples


def _places_in(returned: Any, given: Any) -> Array:
    """Where each trace of what was `given` stands in what the function has `returned`.

    A `Gather` or `Volume` that has the given positions in another order goes by its own positions.
    Anything else is taken in the given order.
    """
    places = np.arange(given.live.size).reshape(given.live.shape)
    traces = returned.gather if isinstance(returned, Result) else returned
    if isinstance(traces, Gather | Volume):
        places = places[..., _matching(traces.x, given.x)]
    if isinstance(traces, Volume):
        places = places[_matching(traces.y, given.y)]
    return places.ravel()


def _matching(found: Array, wanted: Array) -> Array:
    """The indices that put the positions `found` in the `wanted` order, if they are the same."""
    found_order = np.argsort(found, kind="stable")
    wanted_order = np.argsort(wanted, kind="stable")
    if not np.array_equal(found[found_order], wanted[wanted_order]):
        return np.arange(len(wanted))
    return found_order[np.argsort(wanted_order)]
