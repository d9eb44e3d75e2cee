"""Numbers that pin down what a figure shows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seisinterp.gather import Array

_LUMINANCE = np.array([0.299, 0.587, 0.114])  # what red, green and blue add to brightness
_PROJECTIONS = 8  # of each image or curve; more would measure a change better, in a longer record
_DIGITS = 5  # significant ones in a record; far finer than any tolerance of the comparison


def fingerprint(axes: Axes) -> list[dict[str, Any]]:
    """Return signed statistics of every image and curve on `axes`, and of its bars.

    An image is described by the brightness that the reader sees, so a reversed colour map
    counts as a change, just as reversed data do.
    """
    entries = []
    for image in axes.images:
        brightness = image.to_rgba(np.asarray(image.get_array()))[..., :3] @ _LUMINANCE
        limits = [*image.get_clim(), *image.get_extent()]
        entries.append(_describe("image", brightness - brightness.mean(), limits))
    for line in axes.lines:
        points = np.nan_to_num(np.asarray(line.get_xydata(), dtype=float), posinf=0, neginf=0)
        for coordinates in points.T:
            if coordinates.size:
                entries.append(_describe("curve", coordinates, []))
    if axes.patches:
        bars = [patch.get_extents() for patch in axes.patches]
        corners = [axes.transData.inverted().transform(bar.get_points()) for bar in bars]
        entries.append(_describe("curve", np.array(corners), []))
    return entries


def rounded(number: float) -> float:
    """Return `number` with as many digits as a record keeps."""
    return float(f"{number:.{_DIGITS}g}")


def _describe(kind: str, values: Array, limits: list[float]) -> dict[str, Any]:
    """Project `values` on fixed random signs: the projections change by about their rms change."""
    flat = values.ravel()
    generator = np.random.default_rng(0)
    projections = []
    for _ in range(_PROJECTIONS):
        signs = np.sign(generator.random(flat.size) - 0.5)
        projections.append(rounded(signs @ flat / np.sqrt(flat.size)))
    return {
        "kind": kind,
        "limits": [rounded(limit) for limit in limits],
        "rms": rounded(np.sqrt(np.mean(flat**2))),
        "projections": projections,
    }
