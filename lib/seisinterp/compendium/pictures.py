"""A figure as the bytes of a picture: for the screen, and for a notebook."""

from io import BytesIO

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

DPI = 160  # dots an inch; more would show finer detail, and swell the committed pictures
_DPI_MARGIN = 0.01  # PNG rounds to whole dots a metre, and must not end just below DPI
# The notebooks are committed with their previews, so those trade detail for size.
_LARGEST_PREVIEW = (800, 900)  # pixels across and down
_PREVIEW_QUALITY = 60  # of 100


def render(figure: Figure) -> tuple[bytes, bytes]:
    """Return the figure as a PNG with every grey and colour, and as a small JPEG for a notebook."""
    picture = _drawn(figure)
    png = BytesIO()
    picture.save(png, "PNG", dpi=(DPI + _DPI_MARGIN, DPI + _DPI_MARGIN))
    picture.thumbnail(_LARGEST_PREVIEW, Image.Resampling.LANCZOS, reducing_gap=1.0)
    jpeg = BytesIO()
    picture.save(jpeg, "JPEG", quality=_PREVIEW_QUALITY, optimize=True)
    return png.getvalue(), jpeg.getvalue()


def _drawn(figure: Figure) -> Image.Image:
    """Return the figure's pixels. One with no colour gets one channel, and takes less space."""
    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(DPI)
    canvas.draw()
    figure.set_layout_engine("none")  # the layout is found, and finding it is half the cost
    pixels = np.asarray(canvas.buffer_rgba())[..., :3]
    red, green, blue = np.moveaxis(pixels, -1, 0)
    is_grey = np.array_equal(red, green) and np.array_equal(red, blue)
    return Image.fromarray(red if is_grey else pixels)
