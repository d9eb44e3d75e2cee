"""The trial for regular gaps, in which `spitz` may take over.

Single hidden traces never show the trouble at the frequencies where two events' aliases meet.
On clean, straight events that is all the error, and only long filters overcome it. Hiding every
other live trace does show it.
"""

import numpy as np

from seisinterp.gather import Array, snr
from seisinterp.methods.auto.blending import KNOTS, weighted_sum
from seisinterp.methods.auto.choice import ChosenBlend
from seisinterp.methods.auto.runner import estimate_withheld
from seisinterp.moveout.picking import Velocity
from seisinterp.scatter import Scatter

_FEWEST_LIVE_CHANNELS = 12  # half of them are hidden, and `spitz` fits its filters to the others
# Of the mean step between live channels. Steps that differ by more are no regular decimation.
_MOST_STEP_RANGE = 0.2
# dB. `spitz` replaces the whole blend, so it must show that the events are clean and straight, and
# lead by more than chance. Lower values would let it take over on data where it then falls behind.
_CLEAN_SNR = 14.0
_CLEAR_LEAD = 3.0
_MOST_PROMISED_SNR = 25.0  # dB; what lies above depends on single frequencies, which a trial moves
_HARDNESS = 2.0  # hiding every other live trace doubles the width of the gaps


def spitz_if_better(
    traces: Scatter, weights: dict[str, list[float]], velocity: Velocity
) -> ChosenBlend | None:
    """`spitz` alone, if the gaps are regular and it clearly beats the blend of those `weights`."""
    live_nodes = _regular_live_nodes(traces)
    if live_nodes is None:
        return None
    coarse = traces.select(np.isin(traces.nodes, live_nodes))
    is_hidden = np.isin(coarse.nodes, live_nodes[1:-1:2]) & coarse.live

    # On most data it is far behind, and one gather shows that.
    only_spitz = {"spitz": [1.0] * KNOTS}
    fullest = max(coarse.gathers, key=lambda rows: is_hidden[rows].sum())
    spitz_snr = _score(coarse.select(fullest), is_hidden[fullest], only_spitz, velocity)
    if not spitz_snr > _CLEAN_SNR:  # nor if it is NaN
        return None
    if len(coarse.gathers) > 1:
        spitz_snr = _score(coarse, is_hidden, only_spitz, velocity)
    blend_snr = _score(coarse, is_hidden, weights, velocity)
    if spitz_snr > max(blend_snr + _CLEAR_LEAD, _CLEAN_SNR):
        expected_snr = min(spitz_snr, _MOST_PROMISED_SNR)
        return ChosenBlend(weights=only_spitz, expected_snr=expected_snr, hardness=_HARDNESS)
    return None


def _regular_live_nodes(traces: Scatter) -> Array | None:
    """The positions of the live channels, if they are evenly spaced with gaps between all."""
    nodes = np.unique(traces.nodes)
    live = np.flatnonzero(np.isin(nodes, traces.nodes[traces.live]))
    if len(live) < _FEWEST_LIVE_CHANNELS or np.any(np.diff(live) == 1):
        return None
    steps = np.diff(nodes[live])
    if np.ptp(steps) > _MOST_STEP_RANGE * steps.mean():
        return None
    return nodes[live]


def _score(
    traces: Scatter, is_hidden: Array, weights: dict[str, list[float]], velocity: Velocity
) -> float:
    """The score, dB, of the blend of those `weights` on the hidden traces."""
    hidden = np.flatnonzero(is_hidden)
    estimates, _ = estimate_withheld(traces, hidden, weights, velocity)
    blended = weighted_sum(estimates, np.array(list(weights.values())))
    return snr(traces.data[hidden], blended)
