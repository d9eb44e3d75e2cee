"""One gather before and after, and what can be measured of its new traces."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisinterp.forecast import forecast
from seisinterp.gather import Array, Gather
from seisinterp.score import rms

_SAME_SNR = 0.05  # dB; forecasts are printed to a tenth, so closer ones read alike


class Estimates(NamedTuple):
    """What is known of each new trace of a gather. All arrays are (new trace,)."""

    x: Array
    rms: Array  # in the unit of the samples
    error: Array  # the expected rms error, in that unit; NaN where there is no forecast
    snr: Array  # the forecast, dB; NaN likewise
    is_rejected: Array


class Gap(NamedTuple):
    """New traces with no recorded one between them."""

    traces: Array  # indices into the section's `after`, ascending in position
    snr: float | None  # their forecast, dB
    loss: float  # how many traces' worth of signal they are expected to miss


@dataclass(frozen=True, eq=False)
class Section:
    """The traces along one axis, before and after. They may stand in any order.

    Attributes
    ----------
    name
        What to call it, such as "cdp 700".
    before
        Its live traces are the recorded ones, at their own positions. They need not be among
        those of `after`, but have the same time axis.
    after
        The output, with every estimate still in it. It is dead only where there is none.
    is_new : (trace,) bool
        Which traces of `after` are estimates.
    error : (trace,)
        The expected rms error of each trace of `after`, in the unit of the samples; None if the
        method makes no forecast.
    min_snr
        The least forecast, dB, at which an estimate is kept. One with no forecast is not kept.
    """

    name: str
    before: Gather
    after: Gather
    is_new: Array
    error: Array | None = None
    min_snr: float | None = None

    @cached_property
    def snr(self) -> Array:
        """The forecast of each trace of `after`, dB; NaN where there is none."""
        snr = np.full(len(self.is_new), np.nan)
        if self.error is not None:
            for trace in np.flatnonzero(self.is_new):
                snr[trace] = forecast(self.after.data[[trace]], self.error[[trace]])
        return snr

    @cached_property
    def is_rejected(self) -> Array:
        """Which traces of `after` are to be left dead, since they fall short of `min_snr`."""
        if self.min_snr is None:
            return np.zeros_like(self.is_new)
        return self.is_new & (np.isnan(self.snr) | (self.snr < self.min_snr))

    @property
    def is_kept(self) -> Array:
        """Which traces of `after` are estimates that go into the output."""
        return self.is_new & ~self.is_rejected

    @property
    def output(self) -> Gather:
        """`after`, with the rejected traces dead."""
        return self.after.without(self.is_rejected) if self.is_rejected.any() else self.after

    @cached_property
    def estimates(self) -> Estimates:
        """The figures of the new traces, in the order of `after`. They hold no samples."""
        new = self.is_new
        error = np.full(new.sum(), np.nan) if self.error is None else self.error[new]
        return Estimates(
            self.after.x[new],
            rms(self.after.data[new]),
            error,
            self.snr[new],
            self.is_rejected[new],
        )

    @cached_property
    def worst_gap(self) -> Gap | None:
        """The gap whose kept traces miss most signal; with no forecast, the one with most traces.

        Counting the loss, and not the score alone, keeps one noisy trace from hiding a wide gap.
        A gap with a better forecast than the whole section is never the worst, however wide.
        """
        kept = np.flatnonzero(self.is_kept)
        kept = kept[np.argsort(self.after.x[kept], kind="stable")]
        if not len(kept):
            return None
        recorded_x = np.sort(self.before.x[self.before.live])
        gap_numbers = np.searchsorted(recorded_x, self.after.x[kept])
        missed_shares = np.nan_to_num(10 ** (-self.snr / 10), nan=1)
        gaps = []
        for traces in np.split(kept, 1 + np.flatnonzero(np.diff(gap_numbers))):
            gaps.append(Gap(traces, self.forecast_of(traces), float(missed_shares[traces].sum())))
        overall = self.forecast_of(kept) or 0
        poor = [gap for gap in gaps if (gap.snr or 0) <= overall + _SAME_SNR]
        return max(poor or gaps, key=lambda gap: gap.loss)

    @property
    def faintest_share(self) -> float | None:
        """The least rms of a kept trace, as a share of the recorded rms interpolated to its place.

        Beyond the last recorded trace, the rms of that one counts. None if either kind is lacking.
        """
        recorded = np.flatnonzero(self.before.live & self.before.data.any(axis=1))
        if not (len(recorded) and self.is_kept.any()):
            return None
        recorded = recorded[np.argsort(self.before.x[recorded])]
        recorded_rms = rms(self.before.data[recorded])
        beside = np.interp(self.after.x[self.is_kept], self.before.x[recorded], recorded_rms)
        return float(np.min(rms(self.after.data[self.is_kept]) / beside))

    def forecast_of(self, traces: Array) -> float | None:
        """Return the joint forecast, dB, of those `traces` of `after`; None if there is none."""
        if self.error is None:
            return None
        return forecast(self.after.data[traces], self.error[traces])

    def describe(self, gap: Gap) -> str:
        """Return where a `gap` of this section lies, and what is expected of it."""
        first, last = self.after.x[gap.traces[[0, -1]]]
        unit = " m" if self.after.x_is_offset else ""
        if len(gap.traces) == 1:
            place = f"1 trace at {first:.7g}{unit}"
        else:
            place = f"{len(gap.traces)} traces from {first:.7g} to {last:.7g}{unit}"
        score = "" if gap.snr is None else f"{gap.snr:.1f} dB expected on "
        return f"{score}{place} in {self.name}"
