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
from seisinterp.screening.traces import doubts_of

CERTAIN = "constant", "spiky"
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
    """A word (trace,) for what is wrong with each trace, or ""; and which samples are no signal."""

    faults: Array
    damaged: Array  # (trace, time)

    @classmethod
    def none(cls, traces: Scatter) -> "Findings":
        """The findings if all `traces` are trusted."""
        return cls(np.full(len(traces.x), "", dtype="U8"), np.zeros(traces.data.shape, dtype=bool))

    @property
    def in_doubt(self) -> Array:
        """Which traces are merely unlike their neighbours; (trace,)."""
        return np.isin(self.faults, list(DOUBTS))


def examine(traces: Scatter, across: bool = True) -> Findings:
    """What is wrong with the live `traces`. Gathers are compared only if `across`."""
    findings = Findings.none(traces)
    if traces.data.shape[1] < _FEWEST_SAMPLES:
        return findings
    data = _find_damage(traces, findings)
    sound = traces.live & (findings.faults == "") & data.any(axis=1)
    if not sound.any():
        return findings

    # A doubt is about the signal, so it must not depend on how finely that was sampled.
    data[~sound] = 0
    data = resampled(data, samples_needed(data[sound]))
    period = period_in_samples(unit_traces(data[sound]))
    centred = replace(traces, data=data, live=sound)
    faults = findings.faults
    for members in traces.gathers:
        rows = members[sound[members]]
        if len(rows):
            faults[rows] = doubts_of(centred.select(rows), period)
    if across:
        faults[misfired(centred, sound & (faults == ""), period)] = "misfired"
        faults[reversed_across(centred, sound & (faults == ""), period)] = "reversed"
    return findings


def find_faults(traces: Scatter, across: bool = True) -> Array:
    """The words of `examine` alone."""
    return examine(traces, across).faults


def tally(faults: Array) -> str:
    """Such as "1 constant, 3 loud"."""
    counts = {kind: np.sum(faults == kind) for kind in (*CERTAIN, *DOUBTS)}
    return ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)


def reasons(faults: Array) -> str:
    """A sentence for each kind of doubt among the `faults`."""
    return " ".join(f"{reason}." for kind, reason in DOUBTS.items() if kind in faults)


def _find_damage(traces: Scatter, findings: Findings) -> Array:
    """Enter the certain faults into `findings`. Returns the samples of all traces about zero."""
    data = traces.data.copy()
    for members in traces.gathers:
        rows = members[traces.live[members]]
        if not len(rows):
            continue
        levels = levels_of(data[rows])
        nulls = null_samples(data[rows], levels)
        findings.damaged[rows] = nulls
        findings.faults[rows[nulls.any(axis=1)]] = "constant"
        data[rows] = without_levels(data[rows], levels)

        rows = rows[~nulls.any(axis=1)]
        spikes = spike_samples(data[rows], traces.x[rows], traces.x_is_offset)
        findings.damaged[rows] = spikes
        findings.faults[rows[spikes.any(axis=1)]] = "spiky"
    return data
