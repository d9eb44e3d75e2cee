"""Check the arrays that a user gives to a `Gather` or a `Volume`, and say what to fix."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seisinterp.arrays import Array

# Frames from a warning up to the user's line: the function that warns, `checked_live`,
# `set_checked_fields`, the constructor, and its caller.
_USERS_FRAME = 5


def set_checked_fields(
    traces: object,
    axes: tuple[str, ...],
    *,
    data: ArrayLike,
    dt: float,
    y: ArrayLike | None = None,
    x: ArrayLike | None,
    t0: float,
    live: ArrayLike | None,
    x_is_offset: bool,
) -> None:
    """Check the arguments of a new `Gather` or `Volume`, and store copies of them in `traces`.

    `axes` names the axes that `data` must have. `y` is stored only if "gather" is among them.
    """
    samples = checked_samples(data, axes)
    check_sampling(dt, t0)
    fields: dict[str, Any] = {"data": samples, "dt": float(dt), "t0": float(t0)}
    if "gather" in axes:
        fields["y"] = _gather_positions(y, len(samples), axes)

    trace_count = samples.shape[-2]
    positions = _trace_positions(x, trace_count, axes)
    if positions is None:
        fields["x"] = np.arange(trace_count, dtype=float)
        fields["x_is_offset"] = False
    else:
        fields["x"] = positions
        fields["x_is_offset"] = bool(x_is_offset)

    fields["live"] = checked_live(live, samples, data)
    for name, value in fields.items():
        object.__setattr__(traces, name, value)  # both classes are frozen


def check_sampling(dt: float, t0: float) -> None:
    """Raise ValueError unless both are usable numbers of seconds."""
    if not (np.isfinite(dt) and dt > 0):
        raise ValueError(f"dt must be a positive number of seconds, not {dt}")
    if not np.isfinite(t0):
        raise ValueError(f"t0 must be a finite number of seconds, not {t0}")


def checked_samples(data: ArrayLike, axes: tuple[str, ...]) -> Array:
    """Return a float32 copy of `data`, which must have the named `axes`. Masked samples are NaN."""
    if np.iscomplexobj(data):
        raise ValueError("data must be real, not complex")
    with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces may overflow
        samples = np.array(data, dtype=np.float32, order="C")
    samples[_masked(data)] = np.nan
    if samples.ndim != len(axes) or samples.size == 0:
        raise ValueError(
            f"data must be a {len(axes)}-D array ({', '.join(axes)}), not of shape {samples.shape}"
            + _advice_on_shape(samples, len(axes))
        )
    return samples


def _advice_on_shape(samples: Array, wanted_axes: int) -> str:
    """Return the end of the message on a wrong shape, or "" if the cause cannot be guessed."""
    if samples.shape[wanted_axes:] == (1,):
        return "; to drop a last axis of one, pass data[..., 0]"
    if samples.size and samples.ndim == 2:
        return "; for one gather use Gather"
    if samples.size and samples.ndim == 3:
        return "; for several gathers use Volume"
    return ""


def checked_positions(given: ArrayLike, count: int, name: str, axes: tuple[str, ...]) -> Array:
    """Return a copy of the `count` positions called `name`, "x" or "y", of data with `axes`."""
    item = "trace" if name == "x" else "gather"
    positions = np.array(given, dtype=float)
    positions[_masked(given)] = np.nan
    if positions.shape != (count,):
        raise ValueError(
            f"{name} needs one value for each of the {count} {item}s, but has shape "
            f"{positions.shape}; data must be ({', '.join(axes)}), so transpose it if time "
            "comes first"
        )
    if not np.isfinite(positions).all():
        raise ValueError(f"{name} is not finite at {item} {np.argmin(np.isfinite(positions))}")
    return positions


def _gather_positions(y: ArrayLike | None, count: int, axes: tuple[str, ...]) -> Array:
    """Return the checked `y`, or the numbers of the gathers if there is none."""
    if y is None:
        return np.arange(count, dtype=float)
    positions = checked_positions(y, count, "y", axes)
    if len(np.unique(positions)) < count:
        raise ValueError("y must differ from gather to gather; leave it out to number them")
    return positions


def _trace_positions(x: ArrayLike | None, count: int, axes: tuple[str, ...]) -> Array | None:
    """Return the checked `x`, or None if there is none or it does not tell the traces apart."""
    if x is None:
        return None
    positions = checked_positions(x, count, "x", axes)
    if count > 1 and np.ptp(positions) == 0:
        return None
    return positions


def checked_live(live: ArrayLike | None, samples: Array, data: ArrayLike) -> Array:
    """Return the mask of the recorded traces of `samples` (…, trace, time), a copy of `data`."""
    is_finite = np.asarray(np.isfinite(samples).all(axis=-1))
    is_masked = _masked_traces(data)
    if live is None:
        _warn_of_partly_finite(samples, is_finite, is_masked)
        return is_finite & np.any(samples != 0, axis=-1)

    declared = np.asarray(live)
    if not is_mask(declared, is_finite.shape):
        counts = " × ".join(map(str, is_finite.shape))
        raise ValueError(
            f"live needs one True or False for each of the {counts} "
            f"traces, but holds {declared.dtype} values in shape {declared.shape}; time must be "
            "the last axis of the data"
        )
    is_live = declared.astype(bool) & ~is_masked
    _refuse_unusable(is_live & ~is_finite)
    return is_live


def _masked_traces(data: ArrayLike) -> Array:
    """Return which traces have a masked sample, or a single False. Warn if some have others too."""
    masked_samples = _masked(data)
    if not masked_samples.any():
        return np.asarray(False)
    is_masked = np.asarray(masked_samples.any(axis=-1))
    partly_masked = np.sum(is_masked & ~masked_samples.all(axis=-1))
    if partly_masked:
        warnings.warn(
            f"{partly_masked} traces are masked in part, and count as dead; to keep their other "
            "samples, pass data.filled(0)",
            stacklevel=_USERS_FRAME,
        )
    return is_masked


def _warn_of_partly_finite(samples: Array, is_finite: Array, is_masked: Array) -> None:
    """Warn of traces that count as dead although some of their samples are usable."""
    has_samples = np.any(np.isfinite(samples) & (samples != 0), axis=-1)
    partly_finite = np.sum(~is_finite & has_samples & ~is_masked)
    if partly_finite and is_finite.any():  # with no finite trace, `interpolate` has more to say
        warnings.warn(
            f"{partly_finite} traces hold NaN or infinity in part, and count as dead, so estimates "
            "would replace them; to keep their other samples, pass "
            "np.nan_to_num(data, posinf=0, neginf=0)",
            stacklevel=_USERS_FRAME,
        )


def _refuse_unusable(is_unusable: Array) -> None:
    """Raise ValueError for the first trace that is declared live but is not finite."""
    if not is_unusable.any():
        return
    first = np.argwhere(is_unusable)[0]
    place = f"trace {first[-1]}"
    if len(first) > 1:
        place += f" of gather {first[0]}"
    raise ValueError(
        f"{place} is declared live but holds NaN or infinity; repair it or mark it as not live "
        "(`live` is True on the recorded traces)"
    )


def is_mask(values: Array, shape: tuple[int, ...]) -> bool:
    """Return whether `values` have that `shape`, and are all true or false, or one or zero."""
    return values.shape == shape and bool(np.isin(values, (0, 1)).all())


def as_selection(traces: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Return `traces` as indices or as a boolean mask into an array of that `shape`.

    Zeros and ones in that shape are a mask. What could be meant either way raises ValueError.
    """
    values = np.asarray(traces)
    if not values.size:
        return np.zeros(0, dtype=int)
    are_integers = np.issubdtype(values.dtype, np.integer)
    if is_mask(values, shape):
        if are_integers and values.tolist() in ([0], [0, 1], [1, 0]):
            raise ValueError(
                f"{values.tolist()} could be a mask or indices; give True and False for a mask, "
                "or a slice"
            )
        return values.astype(bool)
    if are_integers and values.ndim <= 1:
        # Nobody lists traces 0 and 1 over and over: that is a mask of the wrong length.
        is_misfit_mask = values.size > 2 and np.unique(values).tolist() == [0, 1]
        if not is_misfit_mask:
            return values
    raise ValueError(
        f"traces are chosen by whole indices, or by a mask of shape {shape}; these are "
        f"{values.dtype} values in shape {values.shape}"
    )


def _masked(values: ArrayLike) -> Array:
    """Return the mask of a masked array, or of a list of them; a single False for anything else."""
    if isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values)):
        values = np.ma.array(values)
    return np.asarray(np.ma.getmask(values))
