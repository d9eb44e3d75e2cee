"""The gather that every method takes, the result that it gives, and the score."""

import warnings
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

_AXES = ("trace", "time")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Gather:
    """Traces on one time axis, some of which may be missing.

    Parameters
    ----------
    data : (trace, time)
        Amplitudes. They are copied, as float32. In a masked array, masked traces are dead.
    dt
        Sample interval, s.
    x : (trace,)
        Signed offset, or position along a section, m; in any order. Left out, or the same
        for every trace, it becomes the trace number.
    t0
        Time of the first sample, s.
    live : (trace,) bool
        Which traces were recorded. By default those that are finite and not all zero.
    x_is_offset
        False where `x` is a position, so that no moveout equation applies.
    """

    data: Array
    dt: float
    x: Array
    t0: float
    live: Array
    x_is_offset: bool

    def __init__(
        self,
        data: ArrayLike,
        dt: float,
        x: ArrayLike | None = None,
        t0: float = 0.0,
        live: ArrayLike | None = None,
        x_is_offset: bool = True,
    ) -> None:
        samples = checked_samples(data, _AXES)
        count = len(samples)
        check_sampling(dt, t0)
        positions = np.zeros(count) if x is None else checked_positions(x, count, "x", _AXES)
        if x is None or (count > 1 and np.ptp(positions) == 0):
            positions, x_is_offset = np.arange(count, dtype=float), False
        fields = {
            "data": samples,
            "dt": float(dt),
            "x": positions,
            "t0": float(t0),
            "live": checked_live(live, samples, data),
            "x_is_offset": bool(x_is_offset),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        traces, samples = self.data.shape
        return (
            f"Gather({traces} traces, {self.live.sum()} live; {samples} samples at {self.dt:g} s "
            f"from {self.t0:g} s; x {self.x.min():g} to {self.x.max():g})"
        )

    @property
    def times(self) -> Array:
        """Time of each sample, s; shape (time,)."""
        return self.t0 + self.dt * np.arange(self.data.shape[1])

    def with_data(self, data: ArrayLike, live: ArrayLike | None = None) -> "Gather":
        """The same geometry with other amplitudes: all traces live, unless `live` is given."""
        live = np.ones_like(self.live) if live is None else live
        return Gather(data, self.dt, self.x, self.t0, live, self.x_is_offset)

    def without(self, removed: ArrayLike) -> "Gather":
        """A copy in which the `removed` traces (indices or a mask) and all dead ones are zero."""
        live = self.live.copy()
        live[as_selection(removed, live.shape)] = False
        return self.with_data(np.where(live[:, None], self.data, 0), live)

    def select(self, traces: Array | slice) -> "Gather":
        """The gather of the chosen traces (indices, a mask or a slice)."""
        if not isinstance(traces, slice):
            traces = as_selection(traces, self.live.shape)
        data, x, live = self.data[traces], self.x[traces], self.live[traces]
        return Gather(data, self.dt, x, self.t0, live, self.x_is_offset)


@runtime_checkable
class Traces(Protocol):
    """A `Gather`, a `Volume` or the like."""

    @property
    def data(self) -> Array:
        """The samples, with time last."""

    @property
    def live(self) -> Array:
        """Which traces were recorded."""


Kind = TypeVar("Kind", bound=Traces, covariant=True)


@dataclass(frozen=True, eq=False)
class Result(Generic[Kind]):
    """What `interpolate` returns.

    Attributes
    ----------
    gather
        Every trace filled and live, in the order of the input. A `Volume` gives a `Volume`.
    method
        The name of the method that ran.
    expected_snr
        Forecast of the score on the filled traces, dB; None where it was not estimated.
    error : (trace,) or (gather, trace)
        Expected root-mean-square error of each filled trace in the units of the data, zero on
        recorded ones; None where it was not estimated.
    notes
        What the method chose, and how far to trust it, as sentences.
    faults : (trace,) or (gather, trace)
        For each recorded trace that looked bad and was not used, a word such as "spiky"; for all
        others "".
    """

    gather: Kind
    method: str
    expected_snr: float | None = None
    error: Array | None = None
    notes: tuple[str, ...] = ()
    faults: Array = field(default_factory=lambda: np.zeros(0, dtype=str))

    @property
    def data(self) -> Array:
        """The filled array, of the input's shape."""
        return self.gather.data


def snr(
    truth: Traces | Result[Any] | ArrayLike,
    estimate: Traces | Result[Any] | ArrayLike,
    traces: ArrayLike | None = None,
) -> float:
    """The score 10·log₁₀(Σd² / Σ(d − d̂)²) in dB, over `traces` (indices or a mask) or all.

    Score the removed traces alone: there, leaving the gaps empty gives 0 dB. In a volume,
    `traces` is a mask (gather, trace).
    """
    true, estimated = (
        np.asarray(item.data if isinstance(item, Traces | Result) else item, dtype=float)
        for item in (truth, estimate)
    )
    if true.shape != estimated.shape:
        raise ValueError(f"the truth has shape {true.shape} but the estimate {estimated.shape}")
    if traces is not None:
        chosen = as_selection(traces, true.shape[: max(1, np.ndim(traces))])
        true, estimated = true[chosen], estimated[chosen]
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(10 * np.log10(np.sum(true**2) / np.sum((true - estimated) ** 2)))


def as_selection(traces: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Indices or a boolean mask into an array of that `shape`. Zeros and ones are a mask."""
    values = np.asarray(traces)
    if not values.size:
        return np.zeros(0, dtype=int)
    has_zero, has_one = (values == 0).any(), (values == 1).any()
    is_binary = np.isin(values, (0, 1)).all()
    is_whole = np.issubdtype(values.dtype, np.integer)
    if is_binary and values.shape == shape:
        if is_whole and values.ndim == 1 and len(np.unique(values)) == len(values) == 1 + has_one:
            raise ValueError(
                f"{values.tolist()} could be a mask or indices; give True and False for a mask, "
                "or a slice"
            )
        return values.astype(bool)
    if (
        is_whole
        and values.ndim <= 1
        and not (is_binary and has_zero and has_one and values.size > 2)
    ):
        return values
    raise ValueError(
        f"traces are chosen by whole indices, or by a mask of shape {shape}; these are "
        f"{values.dtype} values in shape {values.shape}"
    )


def check_sampling(dt: float, t0: float) -> None:
    """Raise ValueError unless both are usable numbers of seconds."""
    if not (np.isfinite(dt) and dt > 0):
        raise ValueError(f"dt must be a positive number of seconds, not {dt}")
    if not np.isfinite(t0):
        raise ValueError(f"t0 must be a finite number of seconds, not {t0}")


def checked_samples(data: ArrayLike, axes: tuple[str, ...]) -> Array:
    """A float32 copy of `data`, which must have the named `axes`."""
    if np.iscomplexobj(data):
        raise ValueError("data must be real, not complex")
    with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces may overflow
        samples = np.array(data, dtype=np.float32, order="C")
    samples[_masked(data)] = np.nan
    if samples.ndim != len(axes) or samples.size == 0:
        other = {2: "; for one gather use Gather", 3: "; for several gathers use Volume"}
        advice = other.get(samples.ndim, "") if samples.size else ""
        if samples.shape[len(axes) :] == (1,):
            advice = "; to drop a last axis of one, pass data[..., 0]"
        raise ValueError(
            f"data must be a {len(axes)}-D array ({', '.join(axes)}), not of shape {samples.shape}"
            + advice
        )
    return samples


def checked_positions(given: ArrayLike, count: int, name: str, axes: tuple[str, ...]) -> Array:
    """A copy of the `count` positions called `name`, "x" or "y", of data with those `axes`."""
    positions, item = np.array(given, dtype=float), "trace" if name == "x" else "gather"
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


def checked_live(live: ArrayLike | None, samples: Array, data: ArrayLike) -> Array:
    """The mask of the recorded traces of `samples` (…, trace, time), which came from `data`."""
    finite, is_masked = np.isfinite(samples).all(axis=-1), _masked(data)
    if is_masked.any():
        if count := np.sum(is_masked.any(axis=-1) & ~is_masked.all(axis=-1)):
            warnings.warn(
                f"{count} traces are masked in part, and count as dead; to keep their other "
                "samples, pass data.filled(0)",
                stacklevel=3,
            )
        is_masked = np.asarray(is_masked.any(axis=-1))
    else:
        is_masked = np.asarray(False)
    if live is None:
        has_samples = np.any(np.isfinite(samples) & (samples != 0), axis=-1)
        count = np.sum(~finite & has_samples & ~is_masked)
        if count and finite.any():  # with no finite trace, `interpolate` has more to say
            warnings.warn(
                f"{count} traces hold NaN or infinity in part, and count as dead, so estimates "
                "would replace them; to keep their other samples, pass "
                "np.nan_to_num(data, posinf=0, neginf=0)",
                stacklevel=3,
            )
        return finite & np.any(samples != 0, axis=-1)
    mask = np.asarray(live)
    if mask.shape != finite.shape or not np.isin(mask, (0, 1)).all():
        raise ValueError(
            f"live needs one True or False for each of the {' × '.join(map(str, finite.shape))} "
            f"traces, but holds {mask.dtype} values in shape {mask.shape}; time must be the last "
            "axis of the data"
        )
    mask = mask.astype(bool) & ~is_masked
    if (mask & ~finite).any():
        *gather, trace = np.argwhere(mask & ~finite)[0]
        raise ValueError(
            f"trace {trace}{''.join(f' of gather {index}' for index in gather)} is declared live "
            "but holds NaN or infinity; repair it or mark it as not live (`live` is True on the "
            "recorded traces)"
        )
    return mask


def _masked(values: ArrayLike) -> Array:
    """The mask of a masked array, or of a list of them; a single False for anything else."""
    if isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values)):
        values = np.ma.array(values)
    return np.asarray(np.ma.getmask(values))
