"""The kinds of gaps in a volume, and live traces to hide that imitate each kind."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.methods.auto.withholding import FEWEST_LIVE, Withholding, withhold
from seisinterp.scatter import Scatter

# The kinds of gaps. Users see these words, and a stored `choice` has them as keys.
TRACES = "traces"
CHANNELS = "whole channels"
GATHERS = "whole gathers"

# Dead channels are a kind of their own if their share of the dead traces exceeds what chance gives
# by this margin, which allows for the scatter of chance; or if they are nearly all dead traces.
_CHANCE_MARGIN = 0.1
_NEARLY_ALL_DEAD_TRACES = 0.99

# The size of a trial. Larger ones give steadier weights, and take longer.
_GATHERS_IN_A_TRIAL = 16  # live ones
_ENOUGH_HIDDEN_TRACES = 80  # over all folds
# Of the most gaps that any run of gathers holds. The middle one of the runs with so many is taken,
# so that a trace or two do not push the trial to an end of the volume.
_GOOD_REGION_SHARE = 0.8
_FEWEST_LIVE_POSITIONS = 3  # gathers or channels: one to hide, and one on each side

# Blocks of traces are dealt into so many slots, and a fold hides one slot. More slots disturb the
# neighbours of a hidden block less, and take more runs to hide enough traces.
_SLOTS = 8
_SLOT_SHIFT = 3  # slots from one row of blocks to the next, so that those of a fold never touch
_FOLD_SLOTS = (2, 6, 4, 0)  # in the order of use: each lies as far from the earlier ones as it can
# A hidden block must leave enough around it to be restored from. It spans at most a third of the
# gathers, though three are always allowed, and about a fifth of the channels.
_FEWEST_BLOCKS_ACROSS = 3
_ALLOWED_BLOCK_GATHERS = 3
_FEWEST_BLOCKS_ALONG = 5
# Times the length of the runs that random gaps form. Runs that are shorter may be chance.
_CLUSTERED_RUN_RATIO = 1.5


def kinds_of_gaps(traces: Scatter) -> dict[str, Array]:
    """The indices of the dead traces of each kind that occurs."""
    is_dead = ~traces.live
    if len(traces.gathers) == 1:
        return {TRACES: np.flatnonzero(is_dead)}
    in_dead_gathers = ~np.isin(traces.y, traces.y[traces.live])
    in_dead_channels = _in_dead_channels(traces, ~in_dead_gathers)
    masks = {
        TRACES: is_dead & ~in_dead_gathers & ~in_dead_channels,
        CHANNELS: in_dead_channels,
        GATHERS: in_dead_gathers,
    }
    return {kind: np.flatnonzero(mask) for kind, mask in masks.items() if mask.any()}


def _in_dead_channels(traces: Scatter, in_live_gathers: Array) -> Array:
    """A mask of the traces whose channel is dead in all gathers, unless that may be chance."""
    mask = ~np.isin(traces.nodes, traces.nodes[traces.live]) & in_live_gathers
    # Among a few gathers, random gaps also line up now and then.
    is_dead = ~traces.live[in_live_gathers]
    other_gathers = len(np.unique(traces.y[traces.live])) - 1
    share_by_chance = np.mean(is_dead) ** other_gathers
    least_share = min(share_by_chance + _CHANCE_MARGIN, _NEARLY_ALL_DEAD_TRACES)
    if mask.sum() <= least_share * is_dead.sum():
        return np.zeros_like(mask)
    return mask


def trial_region(traces: Scatter, wanted: Array) -> slice:
    """The run of gathers, short enough for a trial, that holds most of the `wanted` traces."""
    gather_starts = [rows[0] for rows in traces.gathers if traces.live[rows].any()]
    if len(gather_starts) <= _GATHERS_IN_A_TRIAL:
        return slice(0, len(traces.x))
    edges = np.array([0, *gather_starts[1:], len(traces.x)])
    starts = edges[:-_GATHERS_IN_A_TRIAL]
    stops = edges[_GATHERS_IN_A_TRIAL:]
    gap_counts = wanted.searchsorted(stops) - wanted.searchsorted(starts)
    good = np.flatnonzero(gap_counts >= _GOOD_REGION_SHARE * gap_counts.max())
    middle = good[len(good) // 2]
    return slice(starts[middle], stops[middle])


def imitate(traces: Scatter, kind: str, wanted: Array) -> Withholding | None:
    """Folds of live traces that are missing as the `wanted` ones are; None if too few are live."""
    if traces.live.sum() < FEWEST_LIVE:
        return None
    if len(traces.gathers) == 1:
        return withhold(traces.x, traces.live)
    if kind == TRACES:
        return _hide_scattered(traces, wanted)
    return _hide_whole(traces, traces.y if kind == GATHERS else traces.nodes)


def _hide_whole(traces: Scatter, coordinates: Array) -> Withholding | None:
    """Hide all traces that share one of the `coordinates`, which is to say gathers or channels."""
    positions, labels = np.unique(coordinates, return_inverse=True)
    is_live = np.bincount(labels, traces.live) > 0
    if is_live.sum() < _FEWEST_LIVE_POSITIONS:
        return None
    of_positions = withhold(positions, is_live)
    masks = [np.isin(labels, fold) & traces.live for fold in of_positions.folds]
    return Withholding(_enough_folds(masks, fewest=2), of_positions.hardness)


def _hide_scattered(traces: Scatter, wanted: Array) -> Withholding | None:
    """Hide an eighth of the live traces: singly, or in blocks if the real gaps cluster."""
    _, lines = np.unique(traces.y, return_inverse=True)
    _, columns = np.unique(traces.nodes, return_inverse=True)
    across, along = _block_size(traces, wanted, lines, columns)
    if across * along == 1:
        # Count only the live traces of a gather, so that no regular pattern of gaps empties a fold.
        ranks = np.cumsum(traces.live)
        columns = ranks - ranks[lines.searchsorted(lines)]
    block_columns = columns // along
    slots = (block_columns + _SLOT_SHIFT * (lines // across)) % _SLOTS

    may_hide = traces.live
    if along > 1:  # a block at an end would have to be extrapolated
        may_hide = may_hide & (block_columns > 0) & (block_columns < block_columns.max())
    masks = []
    for slot in _FOLD_SLOTS:
        mask = may_hide & (slots == slot)
        if 0 < mask.sum() < traces.live.sum():
            masks.append(mask)
    if not masks:
        return None
    return Withholding(_enough_folds(masks, fewest=1), hardness=1.0, thinning=1 / _SLOTS)


def _block_size(traces: Scatter, wanted: Array, lines: Array, columns: Array) -> tuple[int, int]:
    """The gathers and channels that a typical cluster of the `wanted` traces spans.

    `lines` and `columns` number the gather and the channel of each trace.
    """
    is_gap = np.zeros_like(traces.live)
    is_gap[wanted] = ~traces.live[wanted]
    by_gather = np.flatnonzero(is_gap | traces.live)  # gaps of other kinds do not count
    by_channel = by_gather[np.lexsort([lines[by_gather], columns[by_gather]])]
    across = _typical_run(is_gap[by_channel], columns[by_channel])
    along = _typical_run(is_gap[by_gather], lines[by_gather])
    most_across = max(_ALLOWED_BLOCK_GATHERS, lines.max() // _FEWEST_BLOCKS_ACROSS)
    most_along = 1 + columns.max() // _FEWEST_BLOCKS_ALONG
    return min(across, lines.max(), most_across), min(along, most_along)


def _typical_run(is_gap: Array, labels: Array) -> int:
    """The length of a typical run of gaps among equal `labels`, beyond what chance gives."""
    if not is_gap.any():
        return 1
    is_new_label = np.diff(labels, prepend=-1) != 0
    run_numbers = np.cumsum(~is_gap | is_new_label)
    lengths = np.bincount(run_numbers[is_gap])
    # The mean, over the gaps, of the length of the run that each lies in; and that for random gaps.
    typical = lengths @ lengths / lengths.sum()
    loss = is_gap.mean()
    by_chance = (1 + loss) / (1 - loss)
    if typical > _CLUSTERED_RUN_RATIO * by_chance:
        return round(typical - by_chance + 1)
    return 1


def _enough_folds(masks: list[Array], fewest: int) -> list[Array]:
    """The indices of the first `fewest` masks, or of as many as it takes to judge by."""
    hidden_so_far = np.cumsum([mask.sum() for mask in masks])
    needed = 1 + int(np.searchsorted(hidden_so_far, _ENOUGH_HIDDEN_TRACES))
    return [np.flatnonzero(mask) for mask in masks[: max(needed, fewest)]]
