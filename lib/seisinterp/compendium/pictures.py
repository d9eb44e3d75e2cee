"""A figure as the bytes of a picture: for the screen, and for a notebook."""

from io import BytesIO

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

DPI = 160


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The figure as a PNG with every grey and colour, and as a small JPEG for the notebook."""
    png, jpeg, canvas = BytesIO(), BytesIO(), FigureCanvasAgg(figure)
    figure.set_dpi(DPI)
    canvas.draw()
    figure.set_layout_engine("none")  # the layout is found, and finding it is half the cost
    pixels = np.asarray(canvas.buffer_rgba())[..., :3]
    is_grey = (pixels[..., 0] == pixels[..., 1]).all() and (pixels[..., 0] == pixels[..., 2]).all()
    picture = Image.fromarray(pixels[..., 0] if is_grey else pixels)
    picture.save(png, "PNG", dpi=(DPI + 0.01, DPI + 0.01))  # PNG rounds to whole dots a metre
    picture.thumbnail((800, 900), Image.Resampling.LANCZOS, reducing_gap=1.0)
    picture.save(jpeg, "JPEG", quality=60, optimize=True)
    return png.getvalue(), jpeg.getvalue()
