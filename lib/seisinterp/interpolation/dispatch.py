"""`interpolate`: everything that all methods share."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from seisinterp.checks import check_choice, check_range
from seisinterp.forecast import forecast
from seisinterp.gather import Array, Gather, Result
from seisinterp.interpolation.foreign import name_of, run_function
from seisinterp.interpolation.muting import apply_mutes
from seisinterp.interpolation.named import Request, as_method_sees, module_of, run_named
from seisinterp.interpolation.slips import warn_of_faults, warn_of_slips, warn_of_units
from seisinterp.methods import DEFAULT_METHOD, METHODS, uses_neighbours
from seisinterp.notices import notify
from seisinterp.scatter import Scatter
from seisinterp.screening import CERTAIN, Findings, examine
from seisinterp.threads import one_blas_thread
from seisinterp.volume import Volume

Given = TypeVar("Given", Gather, Volume, Scatter)
Method = str | Callable[..., Any]

_SWITCHES = "denoise", "strength", "screen"  # the keywords that go with every method


def interpolate(
    gather: Given,
    method: Method = DEFAULT_METHOD,
    *,
    denoise: bool = False,
    strength: float | None = None,
    screen: bool = True,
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
        Also remove random noise from the recorded traces. "linear", "moveout" and "spitz" cannot,
        and warn of that. Your own function's estimate of them is taken as it is.
    strength
        With `denoise`: how many times the measured amplitude the noise is taken to have. The
        default is 1; 0.5 is gentler, and 2 removes more, signal included.
    screen
        Keep recorded traces that look bad from the method, and name them in a warning and in the
        result's `faults`. They stay in the output as recorded. Only null values, constants and
        isolated spikes are replaced, and only with `denoise`.
    **options
        Keywords of the method's `fill` function. Without them it chooses for itself.

    Returns
    -------
    Result
        All traces in the given order, and what is known of their errors.
    """
    if callable(method) and strength is not None:  # then it is an option of that function
        options["strength"] = strength
    _check_input(gather, method, options, denoise=denoise, screen=screen)
    warn_of_slips(gather)
    if not callable(method):
        check_strength(strength, denoise)
        if options.get("velocity") is not None:
            warn_of_units(gather, options["velocity"])
        if denoise and METHODS[method].denoising == "nothing":
            notify(f"method {method!r} cannot denoise, so no noise was removed; 'auto' can")
            denoise = False

    traces, rows = _in_order(gather)
    findings = _screened(traces, callable(method) or uses_neighbours(method, options), screen)
    has_work = traces.data.any() and (denoise or not traces.live.all())
    if not has_work:
        result = Result(traces, name_of(method))
    elif callable(method):
        sound = traces.without(findings.faults != "")
        result = run_function(method, gather, sound, rows, options)
        apply_mutes(result.data, sound)
    else:
        request = Request(method, options, denoise, 1.0 if strength is None else strength)
        result = _estimate(request, traces, findings)

    is_kept = findings.in_doubt if denoise else traces.live
    data = np.where(is_kept[:, None], traces.data, result.data)
    notes = result.notes
    # `fill` measures the removal in the file, and names the faults by their place there.
    if has_work and not isinstance(gather, Scatter):
        warn_of_faults(findings.faults[rows].reshape(gather.live.shape), were_replaced=denoise)
        if denoise:
            notes += (_note_of_removal(traces, data),)

    def as_given(values: Array) -> Array:
        return values[rows].reshape(*gather.live.shape, *values.shape[1:])

    error = None if result.error is None else np.where(gather.live, 0, as_given(result.error))
    filled = gather.with_data(as_given(data))
    faults = as_given(findings.faults)
    return Result(filled, name_of(method), result.expected_snr, error, notes, faults)


def check_strength(strength: Any, denoise: bool) -> None:
    """Raise ValueError unless `strength` is None, or a number that goes with `denoise`."""
    if strength is not None:
        check_range("strength", strength)
        if not denoise:
            raise ValueError("strength says how hard to denoise, so it needs denoise too")


def check_options(method: str, options: Mapping[str, Any]) -> None:
    """Raise ValueError for an unknown method, or an option that it does not have."""
    check_choice("method", method, METHODS)
    known = [*inspect.signature(module_of(method).fill).parameters][1:]
    for name in options:
        check_choice(f"{method} option", name, dict.fromkeys([*known, *_SWITCHES]))


def settles(method: str) -> bool:
    """Whether the `method` wants to see a sample of a survey first."""
    return hasattr(module_of(method), "settle")


def survey_options(
    method: str, sample: Sequence[Gather | Scatter], options: Mapping[str, Any]
) -> dict[str, Any]:
    """The options to use on every gather of a survey, given a `sample` of its gathers or slabs.

    A method that has a `settle` function decides here, once. Others get their `options` back.
    """
    if not settles(method):
        return dict(options)
    request = Request(method, {name: options[name] for name in options if name not in _SWITCHES})
    prepared = []
    for traces in (_in_order(each)[0] for each in sample if each.live.any()):
        across = uses_neighbours(method, options)
        findings = _screened(traces, across, options.get("screen", True))
        prepared.append(as_method_sees(request, traces.without(findings.faults != "")))
    with one_blas_thread():
        return {**options, **module_of(method).settle(prepared, **request.options)}


def _check_input(gather: Any, method: Any, options: Mapping[str, Any], **switches: Any) -> None:
    if not isinstance(gather, Gather | Volume | Scatter):
        wrapper = "Volume(data, dt=...)" if np.ndim(gather) == 3 else "Gather(data, dt=..., x=...)"
        raise TypeError(f"wrap the {type(gather).__name__} in {wrapper} first")
    if not callable(method):
        check_options(method, options)
    for name, value in switches.items():
        if not isinstance(value, bool | np.bool_):
            raise ValueError(f"{name} must be True or False, not {value!r}")
    kind = "volume" if isinstance(gather, Volume) else "gather"
    if not gather.live.any():
        raise ValueError(
            f"the {kind} has no live traces; at least one must hold recorded data. If every row "
            "has a NaN, the data may be transposed: time must be the last axis"
        )
    if not callable(method) and METHODS[method].needs_offsets and not gather.x_is_offset:
        how = " as x, with x_is_offset=True" if isinstance(gather, Volume) else ""
        raise ValueError(
            f"method {method!r} needs offsets, and this {kind} has only positions; "
            f"supply offsets{how}, or use 'auto' or 'wiener'"
        )


def _in_order(gather: Gather | Volume | Scatter) -> tuple[Scatter, Array]:
    """A copy in the order that methods expect, and the row of each given trace in it."""
    given = Scatter.of(gather)
    order = np.lexsort([given.x, given.y])
    traces = given.select(order)
    traces.data[~traces.live] = 0
    return traces, np.argsort(order)


def _screened(traces: Scatter, across: bool, screen: bool) -> Findings:
    """What is wrong with the `traces`; nothing, if no sound trace would be left."""
    if screen:
        findings = examine(traces, across)
        if traces.data[findings.faults == ""].any():
            return findings
    return Findings.none(traces)


def _estimate(request: Request, traces: Scatter, findings: Findings) -> Result[Scatter]:
    """One of our methods' estimate of all `traces`, from the sound ones."""
    unused = findings.faults != ""
    is_reparable = findings.damaged.any(axis=1) & ~findings.damaged.all(axis=1)
    if request.denoise and is_reparable.any():
        # Only the damaged samples are replaced. The trace is then denoised like any other.
        patches = run_named(replace(request, denoise=False), traces.without(unused)).data
        traces = replace(traces, data=np.where(findings.damaged, patches, traces.data))
        unused &= ~is_reparable
    result = run_named(request, traces.without(unused))

    # A gather in doubt stays in the output, so its gaps must match it, and not its neighbours.
    for members in traces.gathers if len(traces.gathers) > 1 else []:
        doubts = findings.faults[members]
        is_whole = np.isin(doubts, ("misfired", "reversed"))
        if is_whole.sum() > traces.live[members].sum() / 2 and not traces.live[members].all():
            gather = traces.select(members).without(np.isin(doubts, CERTAIN))
            alone = run_named(replace(request, denoise=False), gather)
            result.data[members] = alone.data
            if result.error is not None and alone.error is not None:
                result.error[members] = alone.error

    if result.expected_snr is None or result.error is None:
        return result
    new = ~traces.live  # the forecast counts only the traces that are new in the output
    expected = forecast(result.data[new], result.error[new]) if new.any() else None
    return replace(result, expected_snr=expected)


def _note_of_removal(traces: Scatter, output: Array) -> str:
    recorded = traces.data[traces.live].astype(float)
    share = np.sum((recorded - output[traces.live]) ** 2) / np.sum(recorded**2)
    return f"What was removed held {share:.1%} of the recorded energy."
