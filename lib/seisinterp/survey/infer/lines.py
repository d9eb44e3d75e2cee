"""Split a 3-D shot into its receiver lines or cables, and a cube without numbers into its lines."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.geometry import Part
from seisinterp.survey.infer.blanks import inherited
from seisinterp.survey.infer.components import lacks_place
from seisinterp.survey.measures import points
from seisinterp.survey.measures.counters import (
    FEWEST_FOR_A_PATTERN,
    is_nearly_ordered,
    is_ordered,
    sequence,
)
from seisinterp.survey.measures.sample import GATHERS_STUDIED

_STRAIGHT_ON = 0.85  # a cosine; a path that never turns by 32° is one line
_STEEP = 0.8  # the tangent of 40°, by which a crooked line seldom leaves its heading
# The next four are in usual steps.
_JUMP_BACK = 2.5  # two swapped channels go back by less
_LONG_ASIDE = 1.8  # a stake that was moved aside makes shorter steps
_LEAST_ASIDE = 0.4  # a turn that moves less across is jitter
_STRAY = 2  # a wild position lies further than this from both its neighbours
_VOTERS = np.array([1, 1, 1, 0, 1, 1, 1])  # the steps around a step say which way the line runs
_TRIMMED = 0.15  # the share at each end of a line that does not count towards its extent
_LEAST_OVERLAP = 0.15  # of the shorter of two lines, which may be staggered


class LineFinder:
    """Splits the records of one file. `has_offsets` is false for a stack."""

    def __init__(self, columns: Columns, has_offsets: bool) -> None:
        self._columns = columns
        self._has_offsets = has_offsets
        kinds = [points.RECEIVERS] if has_offsets else points.POINTS
        self._lacks_point = {kind: columns.lacks(*points.fields_of(kind)) for kind in kinds}
        self._lacks_place = lacks_place(columns)

    def split(self, traces: Array) -> list[tuple[int, Array]]:
        """Each line of `traces`, counted from 1; or all of them as line 0."""
        if len(traces) < FEWEST_FOR_A_PATTERN:
            return [(0, traces)]
        names = ["tracf"] if self._has_offsets else ["cdp", "tracf"]
        order = sequence(self._columns, traces, names)
        labels = self._labels(traces[order])[np.argsort(order)]
        return [(line, traces[labels == line]) for line in np.unique(labels).tolist()]

    def _labels(self, traces: Array) -> Array:
        """The line of each of the ordered `traces`: by their coordinates, or else their offsets."""
        labels = np.zeros(len(traces), dtype=int)
        for kind, lacks_point in self._lacks_point.items():
            is_known = ~lacks_point[traces]
            if points.varies(self._columns, kind, traces[is_known]):
                labels[is_known] = side_by_side(
                    points.points(self._columns, kind, traces[is_known])
                )
                if labels.any():
                    return inherited(labels, ~is_known)
        if self._has_offsets:
            is_known = ~self._lacks_place[traces]
            offsets = self._columns["offset"][traces[is_known]].astype(float)
            labels[is_known] = side_by_side(np.column_stack([offsets, np.zeros_like(offsets)]))
            if labels.any():
                return inherited(labels, ~is_known)
        return labels


def has_lines_aside(columns: Columns, parts: list[Part]) -> bool:
    """Whether receiver lines pass the source, as on land. Towed cables keep their offsets."""
    if not {"gx", "gy"} & {*columns.varying}:
        return False
    for part in parts[:GATHERS_STUDIED]:
        if part.line:
            live = columns.live_among(part.traces)
            by_channel = live[np.argsort(columns["tracf"][live], kind="stable")]
            if not is_ordered(np.abs(columns["offset"][by_channel])):
                return True
    return False


def side_by_side(places: Array) -> Array:
    """The line, from 1, of each of `places` in their order; zeros if they are not several lines.

    A line ends where the places jump back; failing that, where they turn or step aside.
    """
    undivided = np.zeros(len(places), dtype=int)
    if len(places) < FEWEST_FOR_A_PATTERN or np.all(points.turns(places) > _STRAIGHT_ON):
        return undivided
    path = _without_strays(places) @ [1, 1j]
    steps = np.diff(path)
    lengths = np.abs(steps)
    usual = np.median(lengths)
    if not usual:
        return undivided

    # Doubling the angles lets lines that run in opposite directions agree.
    heading = np.exp(0.5j * np.angle(np.sum(np.exp(2j * np.angle(steps[lengths > 0])))))
    along = (steps / heading).real
    across = np.abs((steps / heading).imag)
    votes = np.pad(np.sign(along), len(_VOTERS) // 2, "reflect")
    travel = np.sign(np.convolve(votes, _VOTERS, "valid"))

    jumps_back = along * travel < -_JUMP_BACK * usual
    steps_aside = across > _STEEP * np.abs(along)
    steps_far_aside = steps_aside & (lengths > _LONG_ASIDE * usual)
    turns_round = np.pad(along[:-2] * along[2:] < 0, 1) & (across > _LEAST_ASIDE * usual)
    for ends in jumps_back, jumps_back | steps_far_aside, jumps_back | steps_aside | turns_round:
        labels = np.append(1, 1 + np.cumsum(ends))
        if labels[-1] > 1 and _are_lines((path / heading).real, labels):
            return labels
    return undivided


def _without_strays(places: Array) -> Array:
    """One wild position leaves its line and comes straight back; it starts no new one."""
    steps = points.step_lengths(places)
    bypasses = np.linalg.norm(places[2:] - places[:-2], axis=1)
    is_stray = np.minimum(steps[:-1], steps[1:]) > _STRAY * np.maximum(bypasses, np.median(steps))
    inner = np.where(is_stray[:, None], (places[2:] + places[:-2]) / 2, places[1:-1])
    return np.vstack([places[0], inner, places[-1]])


def _are_lines(along: Array, labels: Array) -> bool:
    """Whether the pieces with these `labels` each run one way, and beside the one before."""
    pieces = np.split(along, 1 + np.flatnonzero(np.diff(labels)))
    if np.median([len(piece) for piece in pieces]) < FEWEST_FOR_A_PATTERN / 2:
        return False
    lows, highs = np.array([np.quantile(piece, [_TRIMMED, 1 - _TRIMMED]) for piece in pieces]).T
    extents = highs - lows
    shared = np.minimum(highs[1:], highs[:-1]) - np.maximum(lows[1:], lows[:-1])
    is_beside = shared >= _LEAST_OVERLAP * np.minimum(extents[1:], extents[:-1])
    return np.mean(is_beside) > 1 / 2 and all(map(is_nearly_ordered, pieces))
