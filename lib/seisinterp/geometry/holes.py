"""Which traces are absent between others. Adding one takes evidence, and none against it."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from seisinterp.columns import STACKED
from seisinterp.gather import Array
from seisinterp.geometry import grid, points
from seisinterp.geometry.blanks import continued
from seisinterp.geometry.counters import forward_steps, increment
from seisinterp.geometry.layout import GATHERS_STUDIED, SHOT_KEYS, Layout, field_label, spread

_SETTLE = "--dx adds traces wherever there is room at that spacing"


class Track(NamedTuple):
    """One gather's traces, ascending in `x`. `ruler` is their distance along the ground."""

    traces: Array
    x: Array
    ruler: Array


class Holes(NamedTuple):
    """The grid's `spacing`, each gather's empty `places`, and why some were left empty."""

    spacing: float | None
    places: list[Array]
    is_grid: bool = True
    counter: tuple[str, int] | None = None  # the field that numbers the places, and its step
    doubt: str | None = None


def track_of(layout: Layout, index: int) -> Track:
    """Beside a crooked line, the receivers' path measures their steps; offsets do not."""
    traces, x = layout.place(index)
    columns = layout.columns
    if layout.positions.source == "offset" and len(x) > 3 and not layout.unplaced[traces].any():
        apart = points.distances_from_source(columns, traces)
        path = points.walked(apart)
        agree = np.abs(np.hypot(*apart.T) - np.abs(x)).max() <= 2 + 0.02 * np.abs(x).max()
        if agree and np.abs(np.diff(path - x)).max() > 2 and points.is_path(apart + 0.5):
            return Track(traces, x, path)
    return Track(traces, x, x)


def find_holes(layout: Layout, tracks: list[Track]) -> Holes:
    """Numbers that skip where the positions leave room; failing that, holes in a clean grid."""
    sample = [tracks[index] for index in spread(len(tracks), GATHERS_STUDIED)]
    none = [np.zeros(0)] * len(tracks)
    if not any(len(track.x) > 1 and np.ptp(track.x) > 0 for track in tracks):
        return Holes(None, none, is_grid=False)
    if layout.positions.source == "order":
        return Holes(1.0, none)
    counters = _counters(layout, sample)
    conflict = None
    for rank, counter in enumerate(counters):
        holes = _by_numbers(layout, tracks, counter, is_first=rank == 0)
        if holes and any(map(len, holes.places)):
            against_channels = rank and counters[0][0] == "tracf" and not conflict
            return _weighed(layout, tracks, holes, "tracf") if against_channels else holes
        conflict = conflict or holes
    if conflict or not layout.positions.unit:
        return conflict or Holes(float(counters[0][1]) if counters else 1.0, none, bool(counters))
    return _by_grid(layout, tracks, sample, counters[0] if counters else None)


def _counters(layout: Layout, sample: list[Track]) -> list[tuple[str, int]]:
    """The fields that count along the gathers, the most telling first."""
    columns, source = layout.columns, layout.positions.source
    lines = ["xline", "iline"] if columns.format == "segy" else []
    is_record = layout.key in SHOT_KEYS and columns.sorting != STACKED
    names = ["tracf", "cdp", *lines] if is_record else [*lines, "cdp", "tracf"]
    if not layout.positions.unit:  # then the position is itself a number, and none can confirm it
        names = [source]
    elif layout.positions.is_offset and not is_record:
        names = ["fldr", "ep", "cdpt", "tracf", "cdp", "tracl", "tracr"]
    else:
        names += ["fldr", "ep", "cdpt", "tracl", "tracr"]
    found = []
    for name in names:
        if step := increment([_numbers(layout, track, name) for track in sample]):
            found.append((name, step))
    # In a CMP gather, channels skip wherever shots lie unevenly. Only shots tell what is lost.
    by_shots = layout.positions.is_offset and found and found[0][0] in ("fldr", "ep")
    return found[:1] if by_shots else found


def _numbers(layout: Layout, track: Track, name: str) -> Array:
    """A field along a track, with the numbers that dead traces lack put in by their position."""
    if name == layout.positions.source:
        return np.rint(track.x).astype(np.int64)
    numbers = layout.columns[name][track.traces].astype(np.int64)
    blank = layout.unplaced[track.traces] & (numbers == 0)
    if blank.any() and (~blank).sum() > 1:
        numbers[blank] = np.rint(continued(track.x[blank], track.x[~blank], numbers[~blank]))
    return numbers


def _by_numbers(
    layout: Layout, tracks: list[Track], counter: tuple[str, int], is_first: bool
) -> Holes | None:
    """None if the counter has nothing to say: it never skips, or is a lesser one that is wrong."""
    name, step = counter
    numbers = [_numbers(layout, track, name) for track in tracks]
    multiples = [_multiples(own, step) for own in numbers]
    distances = [np.diff(track.ruler) for track in tracks]
    counts, lengths = np.concatenate(multiples), np.concatenate(distances)
    if not np.any(counts > 1):
        return None
    plain = lengths[counts == 1]
    spacing = float(np.median(plain)) if plain.size else 0.0
    if not spacing:
        return None
    scatter = 1.5 * float(np.median(np.abs(plain - spacing)))
    if (
        layout.positions.unit
        and not is_first
        and np.mean(lengths[counts > 1] > 1.4 * spacing) < 0.8
    ):
        return None
    is_even = np.mean(np.abs(plain - spacing) < 0.3 * spacing) > 0.8
    if name in ("fldr", "ep") and not is_even:  # on a crooked line, a shot can miss a bin
        return None
    if rival := _unbroken_channels(layout, tracks, name):
        return Holes(spacing, [np.zeros(0)] * len(tracks), doubt=rival)

    template = _template(numbers, tracks, spacing)
    longest = max(20, *(len(track.x) for track in tracks))
    places, doubtful = [], 0
    for track, own, parts, distance in zip(tracks, numbers, multiples, distances, strict=True):
        fits = has_room(distance, parts, spacing, scatter) & (parts <= longest)
        found = [_within(track, np.where(fits, parts, 1))]
        for at in np.flatnonzero((parts > 1) & ~fits).tolist():
            lost = np.linspace(own[at], own[at + 1], min(parts[at], longest) + 1)[1:-1]
            found.append(_from_elsewhere(track.x, at, lost, template, spacing))
            doubtful += not len(found[-1])
        places.append(np.sort(np.concatenate(found)))
    doubt = f"{field_label(name)} skips at {doubtful} places where the positions do not; {_SETTLE}"
    regular = np.abs(lengths - counts * spacing) < 0.5 * spacing
    spacing = float(lengths[regular].sum() / counts[regular].sum())
    return Holes(spacing, places, True, counter, doubt if doubtful else None)


def has_room(distances: Array, parts: Array, spacing: float, scatter: float) -> Array:
    """Whether each of `distances` is as long as that many `parts`, at the spacing around it."""
    plain, index = np.flatnonzero(parts == 1), np.arange(len(parts))
    options = [np.full(len(parts), spacing)]
    if len(plain):
        after = np.searchsorted(plain, index)
        around = distances[
            plain[np.clip([after - 2, after - 1, after, after + 1], 0, len(plain) - 1)]
        ]
        # A spacing that changes along the spread shows in two like steps on one side.
        for first, second in around[:2], around[2:]:
            options.append(np.where(np.abs(first - second) < 0.1 * first, first, spacing))
    slack = np.maximum((0.45 + 0.03 * parts) * spacing, 3.5 * scatter * np.sqrt(parts))
    low, high = parts * np.min(options, axis=0), parts * np.max(options, axis=0)
    return (distances >= low - slack) & (distances <= high + slack)


def _multiples(numbers: Array, step: int) -> Array:
    """How many increments each step takes; 0 where it is no whole number, or skips nothing."""
    steps = forward_steps(numbers)
    multiples = np.where((steps > 0) & (steps % step == 0), steps // step, 0)
    # A number that only stands somewhere else is not absent.
    ordered = np.sort(numbers)
    low, high = np.minimum(numbers[1:], numbers[:-1]), np.maximum(numbers[1:], numbers[:-1])
    between = np.searchsorted(ordered, high) - np.searchsorted(ordered, low, "right")
    return np.where(between > 0, 0, multiples)


def _unbroken_channels(layout: Layout, tracks: list[Track], name: str) -> str | None:
    """In field records without distances, CDP numbers may skip though no channel does."""
    if layout.positions.unit or name == "tracf" or layout.key not in SHOT_KEYS or layout.is_cube:
        return None
    steps = np.concatenate([forward_steps(_numbers(layout, track, "tracf")) for track in tracks])
    if np.any(steps != 1):
        return None
    return f"{field_label(name)} skips, but the channel numbers do not; --dx 1 adds those traces"


def _within(track: Track, parts: Array) -> Array:
    """The points that cut each step into so many `parts`."""
    places = grid.subdivide(track.x, parts)
    # Where a line passes beside the source, its offsets jump from one sign to the other.
    for at in np.flatnonzero((parts > 1) & (np.diff(track.x) > 1.5 * np.diff(track.ruler))):
        share, (left, right) = np.arange(1, parts[at]) / parts[at], track.x[at : at + 2]
        inside = (places > left) & (places < right)
        places[inside] = np.where(share <= 0.5, left, right) * (
            1 - 0.02 * np.minimum(share, 1 - share)
        )
    return places


def _template(numbers: list[Array], tracks: list[Track], spacing: float) -> dict[int, float]:
    """The position of each number, if that is the same in all gathers."""
    chosen = spread(len(tracks), GATHERS_STUDIED)
    values, inverse = np.unique(np.concatenate([numbers[n] for n in chosen]), return_inverse=True)
    x = np.concatenate([tracks[n].x for n in chosen])
    means = np.bincount(inverse, x) / np.bincount(inverse)
    is_fixed = np.abs(x - means[inverse]).max() < 0.5 * spacing
    return dict(zip(values.tolist(), means.tolist(), strict=True)) if is_fixed else {}


def _from_elsewhere(
    x: Array, at: int, lost: Array, template: dict[int, float], spacing: float
) -> Array:
    """Where the `lost` numbers lie in other gathers, or on the other side of the source."""
    for places in np.array([template.get(number, np.nan) for number in lost.tolist()]), -x:
        inside = places[(places > x[at] + 0.4 * spacing) & (places < x[at + 1] - 0.4 * spacing)]
        if len(inside) == len(lost):
            return inside
    return np.zeros(0)


def _by_grid(
    layout: Layout, tracks: list[Track], sample: list[Track], counter: tuple[str, int] | None
) -> Holes:
    """Positions alone. Against a `counter` that never skips, the grid must be beyond doubt."""
    none, largest = [np.zeros(0)] * len(tracks), max(sample, key=lambda track: len(track.x))
    unit = layout.positions.resolution(largest.traces[~layout.unplaced[largest.traces]])
    rulers = [track.ruler for track in sample]
    spacing = grid.infer_spacing(rulers, unit) or grid.infer_spacing([track.x for track in tracks])
    assert spacing is not None
    is_grid = grid.is_clean(rulers, spacing, unit, strict=counter is not None)
    if not is_grid:
        steps = np.concatenate([np.diff(np.unique(ruler)) for ruler in rulers])
        spacing = float(np.median(steps)) if steps.size else spacing
        has_gaps = np.any(steps > 1.75 * spacing)
        doubt = f"the positions leave gaps, but lie on no clean grid; {_SETTLE}"
        return Holes(spacing, none, False, counter, doubt if has_gaps else None)

    found = [grid.empty_places(track.ruler, spacing, unit) for track in tracks]
    places = [
        np.interp(own, track.ruler, track.x) if len(own) else own
        for own, track in zip(found, tracks, strict=True)
    ]
    return _weighed(
        layout, tracks, Holes(spacing, places, True, counter), counter[0] if counter else None
    )


def _weighed(layout: Layout, tracks: list[Track], holes: Holes, unbroken: str | None) -> Holes:
    """Leave out the `holes` that were laid out so. The counter `unbroken` does not confirm any."""
    assert holes.spacing is not None
    places, spacing = holes.places, holes.spacing
    if layout.positions.is_offset:
        sample = spread(len(tracks), GATHERS_STUDIED)
        occupied = np.unique(np.concatenate([tracks[index].x for index in sample]))
        places = [
            _outside_source_gap(own, track.x, occupied, spacing)
            for own, track in zip(places, tracks, strict=True)
        ]
        if sum(map(len, places)) < sum(map(len, holes.places)):
            doubt = "the gap at the source is taken to be part of the spread; --dx fills it"
            holes = holes._replace(places=places, doubt=doubt)
    if (
        unbroken
        and any(map(len, places))
        and _is_by_design(layout, tracks, places, spacing, unbroken)
    ):
        doubt = f"the positions leave gaps, but {field_label(unbroken)} never skips; {_SETTLE}"
        return Holes(spacing, [np.zeros(0)] * len(tracks), False, holes.counter, doubt)
    return holes


def _is_by_design(
    layout: Layout, tracks: list[Track], places: list[Array], spacing: float, counter: str
) -> bool:
    """Whether gaps under unbroken numbers look like the layout, not like renumbered losses."""
    if counter in ("fldr", "ep") and layout.positions.is_offset:
        return True  # nobody renumbers shots
    patterned = []
    sites: Counter[tuple[float, ...]] = Counter()
    for track, own in zip(tracks, places, strict=True):
        if len(own):
            multiples = np.rint(np.diff(track.ruler) / spacing)
            wide = np.flatnonzero(multiples > 1)
            alternates = len(wide) > 2 and np.array_equal(multiples[2:], multiples[:-2])
            stretches = 1 + np.sum(np.diff(multiples) != 0)
            patterned.append(alternates or (stretches <= 5 and len(wide) >= 1.5 * stretches))
            left = track.traces[wide]
            receivers = zip(
                layout.columns["gx"][left].tolist(),
                layout.columns["gy"][left].tolist(),
                strict=True,
            )
            sites.update([*receivers, *zip(np.rint(track.x[wide] / spacing).tolist(), strict=True)])
    # An obstacle on the ground, or a joint in the cable, leaves the same gap or two in every shot.
    gaps = sum(count for site, count in sites.items() if len(site) == 1)
    repeated = max(
        sum(count for site, count in sites.items() if len(site) == size and count > 1 and any(site))
        for size in (1, 2)
    )
    same_size = len({len(track.x) for track in tracks}) == 1
    return all(patterned) or (same_size and repeated == gaps <= 2 * len(patterned))


def _outside_source_gap(places: Array, x: Array, occupied: Array, spacing: float) -> Array:
    """Most split spreads leave out the nearest stations. Keep only those used elsewhere."""
    if not len(places) or not x[0] < 0 < x[-1]:
        return places
    in_gap = (places > x[x <= 0].max()) & (places < x[x >= 0].min())
    known = np.concatenate([occupied, -x])
    is_used = np.array([np.abs(known - place).min() < 0.25 * spacing for place in places])
    return places[~in_gap | is_used]
