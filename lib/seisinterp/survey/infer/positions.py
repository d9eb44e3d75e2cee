"""Which header fields place a trace along its gather."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import NUMBER_NAMES, Positions
from seisinterp.survey.infer.keys import DEEPEST_WELL
from seisinterp.survey.infer.placing import shortest_sequence, stated_positions
from seisinterp.survey.measures import grid, points
from seisinterp.survey.measures.counters import (
    FEWEST_FOR_A_PATTERN,
    counts,
    cover_each_other,
    distinct_share,
    is_nearly_ordered,
    is_numbering,
    is_ordered,
    is_smooth,
    sequence,
)
from seisinterp.survey.measures.points import POINTS
from seisinterp.survey.measures.spacing import infer_spacing

# Both are distinct values a trace.
_DISTINCT_PLACES = 0.7  # rounding, or a finer grid from an earlier run, repeats the others
_DISTINCT_OFFSETS = 0.45  # a split spread without signs has each twice
_COARSER_THAN_ROUNDING = 1.5  # units; any rounded positions lie on the grid of one unit


def choose_positions(
    columns: Columns, gathers: list[Array], wish: str, has_offsets: bool
) -> tuple[Positions, str]:
    """What places the traces, and why. `wish` is "auto", "coordinates", "order" or a field.

    `gathers` are the seismic traces of a sample of the file's gathers. A guess takes the first
    field that tells most traces apart, and that the other headers bear out.
    """
    if wish == "order":
        return Positions(columns, "order"), "the traces are taken as they are stored"
    if columns.axes:
        if wish not in ("auto", "offset", "coordinates"):
            raise ValueError(f"{columns.name} has no trace headers, so no position {wish!r}")
        is_offset = columns.axes.is_offset if wish == "auto" else wish == "offset"
        return Positions(columns, "axis", is_offset), "only the axis places the traces"

    gathers = [traces for traces in gathers if len(traces) > 1]
    if wish == "auto":
        found = _guessed(columns, gathers, has_offsets)
    else:
        found = _as_wished(columns, gathers, wish)
    if found:
        return found
    # A gather of one trace has nothing to tell apart, but may still have an offset.
    if not gathers and columns["offset"].any():
        return Positions(columns, "offset", is_offset=True), "each gather has just one trace"
    return Positions(columns, "order"), "no offset, coordinate or number tells the traces apart"


def _guessed(
    columns: Columns, gathers: list[Array], has_offsets: bool
) -> tuple[Positions, str] | None:
    total = sum(map(len, gathers))
    refused: list[str] = []
    for source in _candidates(columns, gathers, has_offsets):
        positions = _positions_by(columns, source, gathers)
        borne_out = sum(len(traces) for traces in gathers if _is_borne_out(positions, traces))
        if borne_out > total / 2:
            reason = "they tell the traces of a gather apart, and the other headers bear them out"
            return positions, reason + "".join(f"; not so the {name}" for name in refused)
        if source in ("offset", *POINTS):
            refused.append(str(positions))
    return None


def _as_wished(columns: Columns, gathers: list[Array], wish: str) -> tuple[Positions, str] | None:
    if not gathers:
        return None
    for source in _varying_points(columns, gathers) if wish == "coordinates" else [wish]:
        positions = _positions_by(columns, source, gathers)
        if any(np.ptp(stated_positions(positions, traces)) > 0 for traces in gathers):
            return positions, "they are the ones chosen, and differ within a gather"
    raise ValueError(f"{columns.name}: position {wish!r} is the same for all traces of a gather")


def _candidates(columns: Columns, gathers: list[Array], has_offsets: bool) -> list[str]:
    """What may place the traces, the most telling first."""
    candidates = []
    if gathers and _is_well(columns, max(gathers, key=len)):
        candidates.append("gelev")
    if has_offsets:
        candidates.append("offset")
    kinds = _varying_points(columns, gathers)
    if columns.revision == 0:  # which does not define the CDP's coordinates
        kinds.sort(key=lambda kind: kind == points.CDPS)

    if columns.format == "su":  # it keeps other things in the bytes of the line numbers
        return [*candidates, *kinds, "cdp", "tracf", "cdpt"]
    has_lines = len(gathers) > 1 and columns.format == "segy" and "xline" in columns.varying
    if has_lines and not cover_each_other([columns["cdp"][traces] for traces in gathers]):
        # CDPs that count on from line to line say less than the line numbers.
        return [*candidates, *kinds, "xline", "iline", "cdp", "tracf", "cdpt"]
    return [*candidates, *kinds, "cdp", "xline", "iline", "tracf", "cdpt"]


def _varying_points(columns: Columns, gathers: list[Array]) -> list[str]:
    largest = max(gathers, key=len, default=np.zeros(0, dtype=int))
    return [kind for kind in POINTS if points.varies(columns, kind, largest)]


def _is_well(columns: Columns, traces: Array) -> bool:
    """Receivers that lie further apart in depth than along the ground."""
    depths = columns.lengths("gelev", traces, "scalel")
    east, north = np.ptp(points.points(columns, points.RECEIVERS, traces), axis=0)
    offset_range = np.ptp(columns["offset"][traces].astype(float)) * columns.metres
    if not max(east, north, offset_range) < np.ptp(depths) < DEEPEST_WELL:
        return False
    return is_ordered(depths[sequence(columns, traces, ["tracf"])]) or _is_regular(depths, unit=1)


def _positions_by(columns: Columns, source: str, gathers: list[Array]) -> Positions:
    if source not in POINTS:
        return Positions(columns, source, is_offset=source == "offset")
    places = points.points(columns, source, max(gathers, key=len))
    east, north = points.direction(places)
    # Along an axis the position is the coordinate itself; otherwise it starts from zero.
    origin = np.min(places @ [east, north]) if east and north else 0.0
    return Positions(columns, source, False, (east, north), origin)


def _is_borne_out(positions: Positions, traces: Array) -> bool:
    """Junk is out of order, repeats itself by chance, and lies on no grid but the whole numbers."""
    x = stated_positions(positions, traces)
    if np.ptp(x) == 0:
        return False
    if positions.source in NUMBER_NAMES:
        is_counted = len(x) < FEWEST_FOR_A_PATTERN or counts(x)
        return is_counted and distinct_share(x) >= (_DISTINCT_PLACES if is_nearly_ordered(x) else 1)
    if positions.source in POINTS:
        return distinct_share(x) > _DISTINCT_PLACES and _lie_on_a_line(positions, traces, x)
    if positions.source == "offset" and _doubles_back(positions.columns, traces, x):
        return False
    return distinct_share(x) > _DISTINCT_OFFSETS


def _lie_on_a_line(positions: Positions, traces: Array, x: Array) -> bool:
    places = points.points(positions.columns, positions.source, traces)
    sizes = np.linalg.norm(places, axis=1)
    if np.any(sizes == 0) and np.min(sizes[sizes > 0]) > np.ptp(sizes[sizes > 0]):
        return False  # some were never filled in
    if points.is_path(places[shortest_sequence(positions.columns, traces, places)]):
        return True
    return points.is_straight(places) and _is_regular(x, positions.resolution(traces, x))


def _doubles_back(columns: Columns, traces: Array, offsets: Array) -> bool:
    """Whether a shot's offsets rise and fall along its channels, as those of several lines do."""
    channels = columns["tracf"][traces]
    is_shot = not np.ptp(columns["fldr"][traces])
    if not (is_shot and len(traces) > FEWEST_FOR_A_PATTERN and is_numbering(channels)):
        return False
    by_channel = offsets[np.argsort(channels)]
    return is_smooth(by_channel) and not is_nearly_ordered(by_channel)


def _is_regular(x: Array, unit: float) -> bool:
    """Whether `x` lies on a grid, other than that of the `unit` to which it is rounded."""
    spacing = infer_spacing([x])
    if spacing is None or spacing <= _COARSER_THAN_ROUNDING * unit:
        return False
    return grid.is_clean([np.unique(x)], spacing)
