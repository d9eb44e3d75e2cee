"""Estimate a patch of scattered traces, in any number of axes, by minimum weighted norm."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from seisinterp.gather import Array
from seisinterp.moveout.picks import Picks
from seisinterp.notices import notify
from seisinterp.regularization.axes import offsets_of
from seisinterp.regularization.dips import Dips, measure_dips
from seisinterp.regularization.errors import Surroundings
from seisinterp.regularization.fitting import fit
from seisinterp.regularization.flattening import Flattening, picked
from seisinterp.regularization.traces import Estimate, Recorded
from seisinterp.regularization.wavenumbers import Wavenumbers
from seisinterp.sampling import period_in_samples
from seisinterp.score import rms

_TRACES_FOR_DIPS = 300  # the measurement costs their cube
_WITHHELD_SHARE = 0.1  # more would leave a survey unlike the real one
_FEWEST_WITHHELD = 30  # traces, for a misfit that means something; unless that exceeds
_LARGEST_SHARE = 0.2  # this share of them
_FEWEST_TO_TRUST = 8  # the dampings are chosen on the withheld traces, and can be made to fit fewer
_LOUD = 5.0  # times the usual rms, both of all traces
_NEIGHBOURS = 9  # and of so many nearest ones; signal does not change so much between neighbours
_WORTH_FLATTENING = 0.8  # picked velocities must leave less than this of the unexplained energy


def estimate_scattered(
    traces: Recorded, wanted: Array, steps: Array, picks: Picks | None
) -> Estimate:
    """The traces at `wanted` (target, axis), m, from at least two recorded ones.

    `steps` (axis,) are those of `spacings`. Without `picks`, velocities are picked, and used if
    they help.
    """
    notes = []
    is_loud = _is_loud(traces, steps)
    if is_loud.any():
        notify(
            f"{is_loud.sum()} recorded traces are far louder than their neighbours, and not used"
        )
        traces = traces.select(~is_loud)
    peak = float(np.abs(traces.data).max())
    traces = replace(traces, data=traces.data / peak)  # so that no square overflows
    if picks is None and np.ptp(traces.offsets):
        picks = _helpful_picks(traces.central(_TRACES_FOR_DIPS, steps), steps)
        found = "corrected with velocities picked on the traces" if picks else "not corrected"
        notes.append(f"No velocity was given, and moveout was {found}.")
    flattening = Flattening(traces, picks, offsets_of(traces.names, wanted))
    flat = flattening.traces
    period = period_in_samples(flat.data)
    dips = _dips_of(flat.central(_TRACES_FOR_DIPS, steps), steps, period)

    origin = traces.places.min(axis=0)
    places = (traces.places - origin) / steps
    targets = (wanted - origin) / steps
    withheld = _withheld(len(places))
    if withheld.sum() < _FEWEST_TO_TRUST:
        notes.append("Few traces could be withheld, so the expected SNR may be far too high.")
    box = Wavenumbers(places, targets, dips.slowness)
    estimates, predictions = fit(flat.data, places, withheld, targets, box, period)

    predictions = flattening.at_recorded(predictions, np.flatnonzero(withheld))
    misses = rms(predictions - traces.data[withheld]) ** 2
    surroundings = Surroundings(places, rms(traces.data) ** 2, dips, period)
    error = surroundings.expected_errors(targets, box.fading, withheld, misses)
    return Estimate(peak * flattening.at_targets(estimates), peak * error, "mwni", tuple(notes))


def _is_loud(traces: Recorded, steps: Array) -> Array:
    """Which traces are so strong that a least-squares fit would follow nothing else."""
    levels = rms(traces.data)
    scaled = traces.places / steps
    _, nearest = KDTree(scaled).query(scaled, min(_NEIGHBOURS, len(scaled)))
    usual = np.maximum(np.median(levels[nearest], axis=1), np.median(levels))
    return (levels > _LOUD * usual) & (usual > 0)


def _helpful_picks(traces: Recorded, steps: Array) -> Picks | None:
    """Velocities picked on the `traces`, if these predict one another better once corrected."""
    picks = picked(traces)
    period = period_in_samples(traces.data)
    before = _dips_of(traces, steps, period)
    after = _dips_of(Flattening(traces, picks, np.zeros(0)).traces, steps, period)
    return picks if after.unexplained < _WORTH_FLATTENING * before.unexplained else None


def _dips_of(traces: Recorded, steps: Array, period: float) -> Dips:
    return measure_dips(traces.data, traces.places / steps, period)


def _withheld(total: int) -> Array:
    """A mask of the traces to test on, of so many in all; it is the same on every call."""
    count = max(_WITHHELD_SHARE * total, min(_FEWEST_WITHHELD, _LARGEST_SHARE * total), 1)
    return np.random.default_rng(0).permutation(total) < int(count)
