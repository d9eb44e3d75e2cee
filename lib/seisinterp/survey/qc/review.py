"""Keep, of all the gathers of a run, the little that its picture and its report need."""

from collections import deque
from typing import Any

from seisinterp.io.atomic import atomic_write
from seisinterp.survey.qc.request import Request
from seisinterp.survey.qc.section import Estimates, Section
from seisinterp.survey.qc.stack import Stacks

_NEIGHBOURS = 8  # gathers on each side of the one shown; enough to follow an event across them
_MOST_SAMPLES_A_SIDE = 4_000_000  # in those; large gathers get fewer neighbours, to save memory
_DOTS_AN_INCH = 110  # a screen then shows the picture's whole width


class Review:
    """Call `add` for each gather in turn, and then `save`.

    It keeps the samples of a few gathers, and some 30 bytes for each new trace.

    Parameters
    ----------
    request
        If it asks for no picture, only the worst gap is looked for.
    chosen
        The name of the gather to show. By default it is the one with the worst gap.
    velocity
        For the stack, as for the methods. By default it is picked.
    position_label
        That of the horizontal axis. By default it is "Offset (m)" or "Position".
    depth
        If the vertical axis is depth: what a second is worth, and the unit of that.

    Attributes
    ----------
    shown, around
        The section to draw; and that section among those that came just before and after it.
    worst
        The section with the worst gap, if any has a gap.
    estimates
        The name of every section, with the figures of its new traces.
    """

    def __init__(
        self,
        request: Request,
        chosen: str | None = None,
        velocity: Any = None,
        position_label: str | None = None,
        depth: tuple[float, str] | None = None,
    ) -> None:
        self.request = request
        self.chosen = chosen
        self.position_label = position_label
        self.depth = depth
        self.shown: Section | None = None
        self.around: list[Section] = []
        self.worst: Section | None = None
        self.estimates: list[tuple[str, Estimates]] = []
        self.stacks = Stacks(velocity)
        self._latest: deque[Section] = deque()
        self._neighbours_to_come = 0

    def add(self, section: Section) -> None:
        """Take in the next gather, whether or not it has new traces."""
        if _loss(section) > _loss(self.worst):
            self.worst = section
        if self.request.picture is None:
            return
        self.estimates.append((section.name, section.estimates))
        if self.depth is None:  # moveout is an equation of time
            self.stacks.add(section)

        neighbours = min(_NEIGHBOURS, _MOST_SAMPLES_A_SIDE // section.after.data.size)
        if self.shown is None or self._merit(section) > self._merit(self.shown):
            self.shown = section
            self.around = [*self._latest, section]
            self._neighbours_to_come = neighbours
        elif self._neighbours_to_come:
            self.around.append(section)
            self._neighbours_to_come -= 1
        self._latest.append(section)
        while len(self._latest) > neighbours:
            self._latest.popleft()

    @property
    def worst_gap(self) -> str | None:
        """Where the worst gap of all lies and what is expected of it, in words."""
        if self.worst is None or self.worst.worst_gap is None:
            return None
        return self.worst.describe(self.worst.worst_gap)

    def save(self, title: str, force: bool = False) -> None:
        """Write the picture under that `title`, whole or not at all, if one was asked for."""
        path = self.request.picture
        if path is None:
            return
        from seisinterp.survey.qc.picture import draw_qc  # matplotlib is slow to load

        figure = draw_qc(self, title)
        with atomic_write(path, force) as stream:
            figure.savefig(stream, format=path.suffix[1:].lower(), dpi=_DOTS_AN_INCH)

    def _merit(self, section: Section) -> tuple[bool, float, int]:
        return section.name == self.chosen, _loss(section), int(section.is_new.sum())


def _loss(section: Section | None) -> float:
    if section is None or section.worst_gap is None:
        return 0.0
    return section.worst_gap.loss
