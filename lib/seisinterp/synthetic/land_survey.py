"""An orthogonal land survey over dipping planes and diffractors, with exact traveltimes."""

from dataclasses import dataclass

import numpy as np

from seisinterp.gather import Array
from seisinterp.synthetic.events import draw_events

VELOCITY = 2400.0  # m/s, everywhere
DT = 0.004  # s

_FREQUENCY = 24.0  # Hz, at the Ricker wavelet's peak
_DEPTHS = 550.0, 1150.0  # m; their reflections fit a record of 1.2 s
_PLANES = 6
_DIFFRACTORS = 3
_DIFFRACTOR_RANGE = 300.0  # m from the middle, along each axis
_PLANE_STRENGTHS = 0.5, 1.0
_DIFFRACTOR_STRENGTH = 0.25
_UNIT_PATH = 1500.0  # m; a wave that has gone so far has the amplitude of its strength

_STATION_SPACING = 50.0  # m along a line
_LINE_SPACING = 200.0  # m
_SCATTER = 8.0  # m, the standard deviation of a station from its plan


@dataclass(frozen=True)
class Earth:
    """Planes and point diffractors in one velocity. Points are (x, y, depth), m."""

    normals: Array  # (plane, 3), of length one
    distances: Array  # (plane,): from the origin
    diffractors: Array  # (diffractor, 3)
    strengths: Array  # (plane + diffractor,)

    @classmethod
    def random(cls, seed: int, steepest: float = 18.0) -> "Earth":
        """Return one whose planes dip any way, by up to the `steepest` angle, in degrees."""
        random = np.random.default_rng(seed)
        dips = np.radians(random.uniform(0, steepest, _PLANES))
        azimuths = random.uniform(0, 2 * np.pi, _PLANES)
        normals = np.column_stack(
            [np.sin(dips) * np.cos(azimuths), np.sin(dips) * np.sin(azimuths), np.cos(dips)]
        )
        above = random.uniform(-_DIFFRACTOR_RANGE, _DIFFRACTOR_RANGE, (_DIFFRACTORS, 2))
        diffractors = np.column_stack([above, random.uniform(*_DEPTHS, _DIFFRACTORS)])
        reflections = random.uniform(*_PLANE_STRENGTHS, _PLANES) * random.choice([-1, 1], _PLANES)
        strengths = np.append(reflections, np.full(_DIFFRACTORS, _DIFFRACTOR_STRENGTH))
        return cls(normals, np.linspace(*_DEPTHS, _PLANES), diffractors, strengths)

    def record(self, positions: dict[str, Array], samples: int = 300) -> Array:
        """Return the traces (trace, time), sampled at `DT` from zero, at these `positions`.

        They are as `regularize` takes them. An axis that is left out is zero, and "offset" runs
        along x.
        """
        zero = np.zeros(len(next(iter(positions.values()))))
        along_x = positions.get("offset_x", positions.get("offset", zero))
        half = np.column_stack([along_x, positions.get("offset_y", zero), zero]) / 2
        middle = np.column_stack([positions.get("x", zero), positions.get("y", zero), zero])
        sources = middle - half
        receivers = middle + half

        # By the mirror image of the source: path² = offset² + 4 · the two heights above the plane.
        source_heights = self.distances[:, None] - self.normals @ sources.T
        receiver_heights = self.distances[:, None] - self.normals @ receivers.T
        reflected = 2 * np.sqrt(np.sum(half**2, axis=1) + source_heights * receiver_heights)
        down = np.linalg.norm(self.diffractors[:, None] - sources, axis=2)
        up = np.linalg.norm(self.diffractors[:, None] - receivers, axis=2)
        paths = np.vstack([reflected, down + up])
        amplitudes = self.strengths[:, None] * _UNIT_PATH / paths
        return draw_events(paths / VELOCITY, amplitudes, DT * np.arange(samples), _FREQUENCY)


def orthogonal_layout(
    size: tuple[float, float], longest: float, seed: int, lost: float = 0.25
) -> dict[str, Array]:
    """Return the x, y, offset_x and offset_y, m, of each trace of a survey, shot by shot.

    Receiver lines run along x and source lines along y, 200 m apart, with a station every 50 m.
    Stations stand a little off their plan, and the share `lost` of each kind is skipped. Kept are
    the midpoints in a rectangle of that `size` around the origin, with neither component of the
    offset above `longest`.
    """
    random = np.random.default_rng(seed)
    extents = (np.array(size) + longest) / 2

    def stations(spacings: tuple[float, float]) -> Array:
        pairs = zip(np.ceil(extents / spacings), spacings, strict=True)
        axes = [spacing * (np.arange(-count, count) + 0.5) for count, spacing in pairs]
        planned = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        kept = planned[random.random(len(planned)) >= lost]
        return kept + random.normal(0, _SCATTER, kept.shape)

    receivers = stations((_STATION_SPACING, _LINE_SPACING))
    limits = [size[0] / 2, size[1] / 2, longest, longest]
    shots = []
    for source in stations((_LINE_SPACING, _STATION_SPACING)):
        traces = np.hstack([(source + receivers) / 2, receivers - source])
        shots.append(traces[np.all(np.abs(traces) <= limits, axis=1)])
    return dict(zip(("x", "y", "offset_x", "offset_y"), np.vstack(shots).T, strict=True))
