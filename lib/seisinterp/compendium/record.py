"""Numbers that pin down what a figure shows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seisinterp.gather import Array

_LUMINANCE = np.array([0.299, 0.587, 0.114])


def fingerprint(axes: Axes) -> list[dict[str, Any]]:
    """Signed statistics of every image and curve on `axes`.

    An image is described by the brightness that the reader sees, so a reversed colour map
    counts as a change, just as reversed data do.
    """
    prints = []
    for image in axes.images:
        brightness = image.to_rgba(np.asarray(image.get_array()))[..., :3] @ _LUMINANCE
        limits = [*image.get_clim(), *image.get_extent()]
        prints.append(_describe("image", brightness - brightness.mean(), limits))
    for line in axes.lines:
        points = np.nan_to_num(np.asarray(line.get_xydata(), dtype=float), posinf=0, neginf=0)
        prints += [_describe("curve", values, []) for values in points.T if values.size]
    if bars := [patch.get_extents() for patch in axes.patches]:
        corners = [axes.transData.inverted().transform(bar.get_points()) for bar in bars]
        prints.append(_describe("curve", np.array(corners), []))
    return prints


def _describe(kind: str, values: Array, limits: list[float]) -> dict[str, Any]:
    """Projections on fixed random signs: their change estimates the rms change of `values`."""
    flat = values.ravel()
    generator = np.random.default_rng(0)
    signs = (np.sign(generator.random(flat.size) - 0.5) for _ in range(8))
    return {
        "kind": kind,
        "limits": [float(f"{limit:.5g}") for limit in limits],
        "rms": float(f"{np.sqrt(np.mean(flat**2)):.5g}"),
        "projections": [float(f"{sign @ flat / np.sqrt(flat.size):.5g}") for sign in signs],
    }
