"""What is kept of a figure: a compact picture, and numbers that pin down what it shows."""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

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


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The figure as a palette PNG, and as a small JPEG for the notebook."""
    png, jpeg, canvas = BytesIO(), BytesIO(), FigureCanvasAgg(figure)
    figure.set_dpi(120)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    _with_palette(np.asarray(picture)).save(png, "PNG")
    picture.thumbnail((860, 1000), Image.Resampling.LANCZOS)
    picture.save(jpeg, "JPEG", quality=65)
    return png.getvalue(), jpeg.getvalue()


def _with_palette(pixels: Array) -> Image.Image:
    """Exact greys first, since any tint shows in a section; 31 of them look like 256."""
    indices = np.rint(pixels[..., 0] / 8.5).astype(np.uint8)
    palette = np.rint(8.5 * np.arange(31)).astype(int).repeat(3).tolist()
    coloured = (pixels[..., 0] != pixels[..., 1]) | (pixels[..., 0] != pixels[..., 2])
    if coloured.any():
        # A median cut keeps colour maps smooth, and maximum coverage keeps thin curves.
        strip, table = Image.fromarray(pixels[coloured][None]), Image.new("P", (1, 1))
        sample = strip.resize((min(strip.width, 50000), 1), Image.Resampling.NEAREST)
        colours = [
            *(sample.quantize(112, Image.Quantize.MEDIANCUT).getpalette() or []),
            *(sample.quantize(64, Image.Quantize.MAXCOVERAGE).getpalette() or []),
        ]
        table.putpalette(colours)
        indices[coloured] = (
            31 + np.asarray(strip.quantize(palette=table, dither=Image.Dither.NONE))[0]
        )
        palette += colours
    picture = Image.fromarray(indices)
    picture.putpalette(palette)
    return picture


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
