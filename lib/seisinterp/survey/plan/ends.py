"""Which traces are absent before a gather's first trace, and after its last."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry import SHOT_KEYS, Geometry
from seisinterp.survey.measures import grid, points
from seisinterp.survey.measures.spacing import GAP, SAME_BIN
from seisinterp.survey.plan.holes import Holes
from seisinterp.survey.plan.limits import most_nodes
from seisinterp.survey.plan.outline import is_outline
from seisinterp.survey.plan.plan import Wishes
from seisinterp.survey.plan.skips import CounterField, numbers_of
from seisinterp.survey.plan.slots import Slots
from seisinterp.survey.plan.swaths import Swath

_BY_CHANCE = 0.02  # a run of lost traces that is rarer than this is no scattered loss
_DIRECTIONS = 72  # in which the outermost stations are sought; five degrees miss few
_IN_STEP = 0.85  # the share of the gathers' ends that lie on one grid; strays do not
_LONGEST_LOSS = 2  # times the longest gap within a gather; more at an end is no loss of that kind


def count_at_ends(geometry: Geometry, gathers: list[Slots], holes: Holes, wishes: Wishes) -> Array:
    """How many traces each gather gets before its first and after its last; (gather, end)."""
    counts = np.zeros((len(gathers), 2), dtype=int)
    placed = [index for index, gather in enumerate(gathers) if len(gather.x)]
    if holes.spacing is None or wishes.dead_only or not placed:
        return counts
    if wishes.range or wishes.extend:
        counts[placed] = _as_wished(geometry, [gathers[n] for n in placed], holes.spacing, wishes)
    elif wishes.extend is None and holes.is_grid and not geometry.columns.axes:
        rows = [index for index, gather in enumerate(gathers) if gather.has_extent]
        rows.sort(key=lambda index: geometry.parts[index].component)  # an outline runs within each
        if len(rows) > 1:
            counts[rows] = _lost(geometry, gathers, rows, holes)
    return counts


def drop_unseen_stations(
    geometry: Geometry, gathers: list[Slots], swaths: list[Swath], holes: Holes, counts: Array
) -> int:
    """Zero those `counts` that would put traces where no gather has a station; how many that is.

    They stay if the survey has lost so many other traces that chance explains these too.
    """
    assert holes.spacing is not None
    lost = sum(map(len, holes.places))
    loss = lost / (lost + sum(len(gather.x) for gather in gathers))
    is_unlikely = loss**counts < _BY_CHANCE
    dropped = 0
    for swath in swaths:
        if not is_unlikely[swath.gathers].any():
            continue
        traces = np.concatenate([gathers[index].traces for index in swath.gathers])
        traces = traces[~geometry.lacks_position[traces]]
        for kind in points.RECEIVERS, points.SOURCES:
            stations = _hull_of(points.points(geometry.columns, kind, traces))
            for index in swath.gathers:
                if not is_unlikely[index].any():
                    continue
                reach = _reach_of_stations(geometry, gathers[index], kind, stations)
                is_beyond = is_unlikely[index] & (counts[index] > reach / holes.spacing + SAME_BIN)
                dropped += int(counts[index, is_beyond].sum())
                counts[index, is_beyond] = 0
    return dropped


def count_short_shots(geometry: Geometry, gathers: list[Slots]) -> int:
    """How many shots have fewer traces than the full spread, if most shots have that."""
    if geometry.key not in SHOT_KEYS or any(part.line for part in geometry.parts):
        return 0
    sizes = np.array([len(gather.x) for gather in gathers if gather.has_extent])
    short = int(np.sum(sizes < sizes.max(initial=0)))
    return short if short < len(sizes) / 2 else 0


def shared_extent(
    gathers: list[Slots], counts: Array, spacing: float | None
) -> tuple[float, float] | None:
    """The range that all `gathers` reach with those `counts` of new traces, if it is one range."""
    if not (spacing and counts.any()):
        return None
    placed = [index for index, gather in enumerate(gathers) if len(gather.x)]
    ends = np.array([gathers[index].x[[0, -1]] for index in placed])
    reached = ends + spacing * counts[placed] * [-1, 1]
    if np.ptp(reached, axis=0).max() >= spacing:
        return None
    return reached[:, 0].min(), reached[:, 1].max()


def _hull_of(places: Array) -> Array:
    """Those of the `places` (trace, 2) that lie furthest out, in many directions."""
    angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    return places[[np.argmax(places @ [np.cos(angle), np.sin(angle)]) for angle in angles]]


def _reach_of_stations(geometry: Geometry, gather: Slots, kind: str, stations: Array) -> Array:
    """How far, in units of `x`, the `stations` go on beyond each end of a `gather`; (end,).

    That is without limit if this `kind` of point does not move along the gather.
    """
    placed = gather.kept(~geometry.lacks_position[gather.traces])
    if not placed.has_extent or not points.varies(geometry.columns, kind, placed.traces[[0, -1]]):
        return np.full(2, np.inf)
    first, last = points.points(geometry.columns, kind, placed.traces[[0, -1]])
    # Projected on this vector, a station's place is in units of `x`.
    along = (last - first) * np.ptp(placed.x) / np.sum((last - first) ** 2)
    return np.array([np.max((first - stations) @ along), np.max((stations - last) @ along)])


def _as_wished(geometry: Geometry, gathers: list[Slots], spacing: float, wishes: Wishes) -> Array:
    """The counts that `--range` and `--extend` ask for."""
    firsts, lasts = np.array([gather.x[[0, -1]] for gather in gathers]).T
    first = firsts.min()
    last = lasts.max()
    low, high = wishes.range or (first, last)
    is_opposite = low >= 0 >= last or high <= 0 <= first
    if geometry.positions.is_offset and is_opposite and low < high:
        raise ValueError(
            f"{geometry.columns.name}: its offsets run from {first:g} to {last:g} m, "
            f"on the other side of the source; did you mean --range {0 - high:g}:{0 - low:g}?"
        )
    if (max(high, last) - min(low, first)) / spacing > most_nodes(gathers):
        flag = "--range" if wishes.range else "--extend"
        raise ValueError(
            f"{geometry.columns.name}: the gathers lie too far apart for {flag}; their positions "
            f"({geometry.positions}) run from {first:g} to {last:g}"
        )
    if wishes.extend:
        low = min(low, first)
        high = max(high, last)
    distances = np.column_stack([firsts - low, high - lasts])
    return np.maximum(grid.nodes_within(distances, spacing), 0)


def _lost(geometry: Geometry, gathers: list[Slots], rows: list[int], holes: Holes) -> Array:
    """What the gathers in those `rows` have lost at their ends; (row, end).

    They must all share one spread, of positions or else of channels, and what they lack of it must
    look like their other gaps.
    """
    assert holes.spacing is not None
    sizes = np.array([len(gathers[index].x) for index in rows])
    inner = np.array([len(holes.places[index]) for index in rows])
    spans = sizes + inner
    longest_gap = max(_longest_run(holes.places[index], holes.spacing) for index in rows)

    spreads = [np.array([gathers[index].x[[0, -1]] for index in rows]) / holes.spacing]
    largest = np.inf
    if holes.counter:
        numbers = _numbers_at_ends(geometry, gathers, rows, holes.counter)
        # A gather that has every channel has lost none, wherever its source stood.
        largest = max(spans.max(), np.ptp(numbers) + 1)
        are_channels = holes.counter.name == "tracf" and geometry.key in SHOT_KEYS
        if are_channels and np.array_equal(np.ptp(numbers, axis=1) + 1, spans):
            spreads.append(numbers * np.sign(np.diff(numbers)))
    if geometry.parts[0].line:  # channels count on from line to line, and offsets differ among them
        largest = spans.max()

    for ends in spreads:
        lacking = _lack_of_one_spread(ends, sizes, longest_gap)
        lacking[spans + lacking.sum(axis=1) > largest] = 0
        if lacking.any() and not is_outline(lacking, inner.sum() / spans.sum()):
            return lacking
    return np.zeros((len(rows), 2), dtype=int)


def _numbers_at_ends(
    geometry: Geometry, gathers: list[Slots], rows: list[int], counter: CounterField
) -> Array:
    """The `counter` at each gather's ends, in steps from its component's lowest; (row, end)."""
    numbers = np.array([numbers_of(geometry, gathers[n], counter.name)[[0, -1]] for n in rows])
    components = np.array([geometry.parts[index].component for index in rows])
    for component in np.unique(components):
        numbers[components == component] -= numbers[components == component].min()
    return numbers / counter.step


def _lack_of_one_spread(ends: Array, sizes: Array, longest_gap: int) -> Array:
    """The steps from the `ends` (gather, end) to the outermost; zeros if those share no spread."""
    distances = np.abs(ends - [ends[:, 0].min(), ends[:, 1].max()])
    lacking = grid.nodes_within(distances, 1)
    # A spread that rolls along covers more ground than any one gather does, and CMP gathers
    # take turns on a finer grid than their own.
    is_fixed = grid.nodes_within(distances.sum(axis=1).min(), 1) <= longest_gap
    is_in_step = np.mean(np.abs(distances - lacking) < SAME_BIN) > _IN_STEP
    is_like_a_gap = lacking[sizes > 2].max(initial=0) <= _LONGEST_LOSS * max(longest_gap, 1)
    return lacking if is_fixed and is_in_step and is_like_a_gap else np.zeros_like(lacking)


def _longest_run(places: Array, spacing: float) -> int:
    """The most of the ascending `places` that lie side by side."""
    breaks = np.flatnonzero(np.diff(places, prepend=-np.inf, append=np.inf) > GAP * spacing)
    return int(np.diff(breaks).max(initial=0))
