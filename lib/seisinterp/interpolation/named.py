"""Bring traces to the form that our methods were tuned on, and the estimate back again.

That form has positive offsets, no constant levels, even strengths, a peak of one, and no more
samples than the signal needs. So the result does not depend on how the record came to be stored.
"""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from seisinterp.denoising import filtered
from seisinterp.denoising.limits import within_limits
from seisinterp.gather import Array, Result
from seisinterp.interpolation.muting import apply_mutes
from seisinterp.interpolation.running import run
from seisinterp.methods import METHODS, uses_neighbours
from seisinterp.sampling import resampled, samples_needed
from seisinterp.scatter import Scatter
from seisinterp.screening.levels import evened, is_muted
from seisinterp.threads import one_blas_thread


@dataclass(frozen=True)
class Request:
    """One of our methods, with its `options`; and whether, and how hard, to denoise."""

    method: str
    options: Mapping[str, Any]
    denoise: bool = False
    strength: float = 1.0

    @property
    def is_literal(self) -> bool:
        """Whether the traces must reach the method as they are: a paper's loop, or plain lines."""
        return self.options.get("algorithm") == "printed" or self.method == "linear"

    @property
    def may_resample(self) -> bool:
        """Whether no given option would change its meaning at another sample interval."""
        counts_samples = METHODS[self.method].counts_samples and {*self.options} - {"velocity"}
        return not (self.is_literal or counts_samples)


def module_of(method: str) -> ModuleType:
    """The module that holds the `method` of that name."""
    return import_module(f"seisinterp.methods.{method.replace('-', '_')}")


def run_named(request: Request, traces: Scatter) -> Result[Scatter]:
    """The estimate of all `traces`, in their own order and amplitudes, and muted."""
    turned, order = _with_positive_offsets(request, traces)
    prepared, (level, gain) = evened(turned, by_trace=not request.is_literal)
    with one_blas_thread():
        result = _denoised(request, prepared) if request.denoise else _filled(request, prepared)
    data = result.data * gain + level
    if level.any() or (request.denoise and not request.is_literal):
        data[is_muted(turned.data) & turned.live[:, None]] = 0
    apply_mutes(data, turned if level.any() else prepared)
    back = np.argsort(order)
    error = None if result.error is None else (result.error * gain[:, 0])[back]
    return replace(result, gather=traces.with_data(data[back]), error=error)


def as_method_sees(request: Request, traces: Scatter) -> Scatter:
    """The `traces` in the form in which `run_named` hands them to the method."""
    turned, _ = _with_positive_offsets(request, traces)
    prepared, _ = evened(turned, by_trace=not request.is_literal)
    return _coarsened(request, prepared)


def _with_positive_offsets(request: Request, traces: Scatter) -> tuple[Scatter, Array]:
    """The `traces`, mirrored if their offsets lean to the negative; and where each came from.

    Methods on a grid treat both directions alike but for where their windows fall, and are left.
    """
    unchanged = traces, np.arange(len(traces.x))
    if request.is_literal or METHODS[request.method].needs_grid or not traces.x_is_offset:
        return unchanged
    lean = traces.x.min() + traces.x.max()
    if not lean:  # an even split spread; the data themselves break the tie
        lean = traces.x @ np.abs(traces.data).sum(axis=1, dtype=float)
    if lean >= 0:
        return unchanged
    order = np.concatenate([members[::-1] for members in traces.gathers])
    return replace(traces, x=-traces.x, nodes=-traces.nodes).select(order), order


def _coarsened(request: Request, traces: Scatter) -> Scatter:
    if not (request.may_resample and traces.data.any()):
        return traces
    return traces.at_sampling(samples_needed(traces.data[traces.live]))


def _filled(request: Request, traces: Scatter) -> Result[Scatter]:
    """The method's own estimate of all prepared `traces`."""
    if not traces.data.any():  # they were nothing but levels
        return Result(traces, request.method)
    fill = partial(module_of(request.method).fill, **request.options)
    if "denoise" in inspect.signature(fill).parameters:
        fill = partial(fill, denoise=request.denoise)
    alone = not uses_neighbours(request.method, request.options)
    result = run(fill, request.method, _coarsened(request, traces), request.denoise, alone)
    return replace(result, gather=traces.with_data(resampled(result.data, traces.data.shape[1])))


def _denoised(request: Request, traces: Scatter) -> Result[Scatter]:
    options = request.options
    if METHODS[request.method].denoising == "filter":
        return filtered(
            partial(_filled, replace(request, denoise=False)),
            traces,
            request.strength,
            velocity=options.get("velocity"),
            moveout=options.get("moveout") is not False,
            alone=options.get("gathers") == 1,
        )
    result = _filled(request, traces)
    if request.is_literal:
        return result
    noise = np.where(traces.live[:, None], traces.data - result.data, 0)
    kept = noise - within_limits(noise, traces, request.strength)
    return replace(result, gather=traces.with_data(result.data + kept))
