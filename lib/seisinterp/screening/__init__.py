"""Find the recorded traces that would spoil their neighbours, for `interpolate`, `fill` and `info`.

`damage.py` finds samples that are certainly no signal. The other faults are doubts: `traces.py`
and `polarity.py` judge a trace within its gather, and `gathers.py` a gather within its line.
`decay.py` allows for the source, and `levels.py` evens out what is sound but unlike. All take
traces as methods get them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisinterp.gather import Array
from seisinterp.sampling import period_in_samples, resampled, samples_needed, unit_traces
from seisinterp.scatter import Scatter
from seisinterp.screening.damage import null_samples, spike_samples
from seisinterp.screening.gathers import misfired, reversed_across
from seisinterp.screening.levels import levels_of, without_levels
from seisinterp.screening.neighbours import rows_by_gather
from seisinterp.screening.traces import doubts_of, no_faults

# The faults that only a recorder or a program makes.
CERTAIN = ("constant", "spiky")
# Why a trace is in doubt. The ground can cause each of these too.
DOUBTS = {
    "loud": "A loud trace is far stronger than those beside it",
    "weak": "A weak trace is far weaker than those beside it",
    "humming": "A humming trace has one frequency all along it",
    "biased": "A biased trace swings about another level than those beside it",
    "reversed": "A reversed trace fits its neighbours better with the other sign",
    "misfired": "A misfired gather is unlike the next two, whatever its static",
}

_FEWEST_SAMPLES = 32  # a shorter trace has too few to tell a fault from chance


class Findings(NamedTuple):
    """What is wrong with some traces."""

    faults: Array  # (trace,): a word of `CERTAIN` or `DOUBTS`, or "" for a sound trace
    damaged: Array  # (trace, time): which samples are no signal

    @classmethod
    def none(cls, traces: Scatter) -> "Findings":
        """Return the findings if all `traces` are trusted."""
        return cls(no_faults(len(traces.x)), np.zeros(traces.data.shape, dtype=bool))

    @property
    def in_doubt(self) -> Array:
        """Which traces are merely unlike their neighbours; (trace,)."""
        return np.isin(self.faults, list(DOUBTS))


def examine(traces: Scatter, across: bool = True) -> Findings:
    """Return what is wrong with the live `traces`. Gathers are compared only if `across`."""
    findings = Findings.none(traces)
    if traces.data.shape[1] < _FEWEST_SAMPLES:
        return findings
    centred = _find_damage(traces, findings)
    undamaged = traces.live & (findings.faults == "") & centred.any(axis=1)
    if not undamaged.any():
        return findings

    # A doubt is about the signal, so it must not depend on how finely that was sampled.
    centred[~undamaged] = 0
    coarse = resampled(centred, samples_needed(centred[undamaged]))
    _find_doubts(replace(traces, data=coarse, live=undamaged), findings.faults, across)
    return findings


def find_faults(traces: Scatter, across: bool = True) -> Array:
    """Return the words (trace,) of `examine` alone."""
    return examine(traces, across).faults


def tally(faults: Array) -> str:
    """Return the count of each kind among the `faults`, such as "1 constant, 3 loud"."""
    counts = {kind: np.sum(faults == kind) for kind in (*CERTAIN, *DOUBTS)}
    return ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)


def reasons(faults: Array) -> str:
    """Return a sentence for each kind of doubt among the `faults`."""
    return " ".join(f"{reason}." for kind, reason in DOUBTS.items() if kind in faults)


def _find_damage(traces: Scatter, findings: Findings) -> Array:
    """Enter the certain faults into `findings`. Returns the samples of all traces about zero."""
    data = traces.data.copy()
    for rows in rows_by_gather(traces, traces.live):
        levels = levels_of(data[rows])
        nulls = null_samples(data[rows], levels)
        has_nulls = nulls.any(axis=1)
        findings.damaged[rows] = nulls
        findings.faults[rows[has_nulls]] = "constant"
        data[rows] = without_levels(data[rows], levels)

        others = rows[~has_nulls]
        spikes = spike_samples(data[others], traces.x[others], traces.x_is_offset)
        findings.damaged[others] = spikes
        findings.faults[others[spikes.any(axis=1)]] = "spiky"
    return data


def _find_doubts(traces: Scatter, faults: Array, across: bool) -> None:
    """Enter the doubts about the live `traces`, which are about zero, into `faults`."""
    period = period_in_samples(unit_traces(traces.data[traces.live]))
    for rows in rows_by_gather(traces, traces.live):
        faults[rows] = doubts_of(traces.select(rows), period)
    if across:
        # Each test sees only the traces that have passed those before it.
        faults[misfired(traces, traces.live & (faults == ""), period)] = "misfired"
        faults[reversed_across(traces, traces.live & (faults == ""), period)] = "reversed"
