"""Run one method on one mask of a case, and score it."""

import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.benchmark.cases import Experiment
from seisinterp.gain import evening_gain
from seisinterp.gather import Array, Gather, Result, Traces, snr
from seisinterp.interpolation.dispatch import interpolate
from seisinterp.interpolation.foreign import name_of
from seisinterp.methods import METHODS
from seisinterp.volume import Volume

Method = str | Callable[..., Any]


class Row(NamedTuple):
    """One line of the table. The scores are in dB, and NaN if there was a `problem`."""

    case: str
    method: str
    mask: int
    snr: float = np.nan
    gained_snr: float = np.nan
    seconds: float = np.nan  # of CPU, in all threads and in the programs that were waited for
    expected_snr: float = np.nan  # the method's own forecast
    error_ratio: float = np.nan  # the rms of its `error` over that of the true error
    problem: str = ""
    removed_snr: float = np.nan  # with noise, `snr` is taken on all traces; this never is


def gained_snr(
    truth: Gather | Volume,
    estimate: Traces | Result[Any] | ArrayLike,
    traces: ArrayLike | None = None,
) -> float:
    """`snr` after one gain on both, which evens out the truth, so that its weak events count.

    The gain is 1 / (e + 0.1·mean(e)), where e is the truth's rms over 9 traces and 0.4 s. That
    window is held between 5 and 40 dominant periods, so that it suits data of any scale.

    Returns the score in dB, over `traces` (indices or a mask) or over all.
    """
    gain = evening_gain(truth.data, truth.dt)
    found = estimate.data if isinstance(estimate, Traces | Result) else np.asarray(estimate)
    return snr(gain * truth.data, gain * found, traces)


def score(
    experiment: Experiment, mask: int, label: str, method: Method
) -> tuple[Row, Array | None]:
    """The row, and the estimate. A method that fails costs only its own row."""
    truth = experiment.truth
    given = experiment.given(mask)
    row = Row(experiment.name, label, mask)
    can_denoise = callable(method) or METHODS[method].denoising != "nothing"
    started = _cpu_seconds()
    try:
        result = interpolate(given, _watched(method), denoise=experiment.is_noisy and can_denoise)
    except (Exception, SystemExit) as error:
        return row._replace(problem=f"{type(error).__name__}: {error}"), None
    seconds = _cpu_seconds() - started

    scored = experiment.scored(given)
    row = row._replace(
        snr=snr(truth, result, scored),
        gained_snr=gained_snr(truth, result, scored),
        removed_snr=np.nan if given.live.all() else snr(truth, result, ~given.live),
        seconds=seconds,
    )
    if experiment.is_noisy:  # the forecasts are against noisy traces, and the truth is clean
        return row, result.data
    if result.expected_snr is not None:
        row = row._replace(expected_snr=result.expected_snr)
    actual = np.mean((result.data - truth.data)[scored].astype(float) ** 2)
    if result.error is not None and actual > 0:
        row = row._replace(error_ratio=np.sqrt(np.mean(result.error[scored] ** 2.0) / actual))
    return row, result.data


def _watched(method: Method) -> Method:
    """A function that writes into its input would spoil the data of anyone who calls it."""
    if isinstance(method, str):
        return method

    def checked(gather: Any) -> Any:
        arrays = {name: value for name, value in vars(gather).items() if np.ndim(value)}
        before = {name: value.copy() for name, value in arrays.items()}
        returned = method(gather)
        changed = [name for name in arrays if not np.array_equal(arrays[name], before[name])]
        if changed:
            raise ValueError(f"it changed its input ({', '.join(changed)}); work on a copy")
        return returned

    checked.__name__ = name_of(method)
    return checked


def _cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
