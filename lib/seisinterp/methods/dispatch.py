"""`interpolate`: everything that all methods share."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

import numpy as np

from seisinterp.checks import check_choice
from seisinterp.gather import Array, Gather, Result
from seisinterp.methods import DEFAULT_METHOD, METHODS, uses_neighbours
from seisinterp.methods.foreign import name_of, run_function
from seisinterp.methods.muting import apply_mutes
from seisinterp.methods.running import run
from seisinterp.scatter import Scatter
from seisinterp.threads import one_blas_thread
from seisinterp.volume import Volume

Given = TypeVar("Given", Gather, Volume, Scatter)


def interpolate(
    gather: Given,
    method: str | Callable[..., Any] = DEFAULT_METHOD,
    *,
    denoise: bool = False,
    **options: Any,
) -> Result[Given]:
    """Fill the traces of `gather` that are not live. They are muted where their neighbours are.

    Parameters
    ----------
    gather
        A `Gather` or a `Volume`. It is not modified, and what its dead traces hold never reaches
        the method.
    method
        A name in `seisinterp.methods.METHODS`, or your own `function(gather, **options)`. That
        gets a copy with zeros on the dead traces, in the given order and amplitudes. It returns
        all traces as an array, a `Gather`, a `Volume` or a `Result`.
    denoise
        Replace the recorded traces by the method's estimate of them too.
    **options
        Keywords of the method's `fill` function. Without them it chooses for itself.
    """
    _check_input(gather, method, denoise, options)
    given = Scatter.of(gather)
    prepared, rows, peak = _prepare(given)
    if peak == 0 or (given.live.all() and not denoise):
        return Result(_like(gather, np.where(given.live[:, None], given.data, 0)), name_of(method))

    if callable(method):
        result = run_function(method, gather, options)
        data, error = result.data.reshape(given.data.shape)[np.argsort(rows)], result.error
    else:
        fill = _load(method)
        if "denoise" in inspect.signature(fill).parameters:
            options["denoise"] = denoise
        alone = not uses_neighbours(method, options)
        with one_blas_thread():
            result = run(partial(fill, **options), method, prepared, denoise, alone)
        data = result.data * peak
        error = None if result.error is None else result.error[rows] * peak

    apply_mutes(data, prepared)
    data = data[rows]
    if not denoise:
        data[given.live] = given.data[given.live]
    if error is not None:
        error = np.where(gather.live, 0, np.reshape(error, gather.live.shape))
    return Result(_like(gather, data), name_of(method), result.expected_snr, error, result.notes)


def check_options(method: str, options: Mapping[str, Any]) -> None:
    """Raise ValueError for an unknown method, or an option that it does not have."""
    check_choice("method", method, METHODS)
    known = [*inspect.signature(_load(method)).parameters][1:]
    for name in options:
        check_choice(f"{method} option", name, dict.fromkeys([*known, "denoise"]))


def settles(method: str) -> bool:
    """Whether the `method` wants to see a sample of a survey first."""
    return hasattr(_module(method), "settle")


def survey_options(
    method: str, sample: Sequence[Gather | Scatter], options: Mapping[str, Any]
) -> dict[str, Any]:
    """The options to use on every gather of a survey, given a `sample` of its gathers or slabs.

    A method that has a `settle` function decides here, once. Others get their `options` back.
    """
    if not settles(method):
        return dict(options)
    prepared = [_prepare(Scatter.of(each))[0] for each in sample if each.live.any()]
    with one_blas_thread():
        return {**options, **_module(method).settle(prepared, **options)}


def _check_input(gather: Any, method: Any, denoise: Any, options: Mapping[str, Any]) -> None:
    if not isinstance(gather, Gather | Volume | Scatter):
        wrapper = "Volume(data, dt=...)" if np.ndim(gather) == 3 else "Gather(data, dt=..., x=...)"
        raise TypeError(f"wrap the {type(gather).__name__} in {wrapper} first")
    if not callable(method):
        check_options(method, options)
    if not isinstance(denoise, bool | np.bool_):
        raise ValueError(f"denoise must be True or False, not {denoise!r}")
    kind = "volume" if isinstance(gather, Volume) else "gather"
    if not gather.live.any():
        raise ValueError(f"the {kind} has no live traces; at least one must hold recorded data")
    if not callable(method) and METHODS[method].needs_offsets and not gather.x_is_offset:
        how = " as x, with x_is_offset=True" if isinstance(gather, Volume) else ""
        raise ValueError(
            f"method {method!r} needs offsets, and this {kind} has only positions; "
            f"supply offsets{how}, or use 'auto' or 'wiener'"
        )


def _module(method: str) -> ModuleType:
    return import_module(f"seisinterp.methods.{method.replace('-', '_')}")


def _load(method: str) -> Callable[..., Array | Result[Scatter]]:
    return _module(method).fill


def _prepare(given: Scatter) -> tuple[Scatter, Array, np.float32]:
    """The traces as methods expect them, the row of each given one among them, and the scale."""
    order = np.lexsort([given.x, given.y])
    prepared = given.select(order)
    data = prepared.data
    data[~prepared.live] = 0
    peak = np.abs(data).max()
    if peak > 0:
        data /= peak
    data[np.abs(data) < 1e-12] = 0  # wavelet tails breed denormals, which are slow
    return prepared, np.argsort(order), peak


def _like(given: Given, data: Array) -> Given:
    """`given` with all traces live, and these samples (trace, time)."""
    return given.with_data(data.reshape(given.data.shape))
