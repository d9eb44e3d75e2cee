"""Draw gathers, spectra and cubes."""

from seisinterp.moved import forward
from seisinterp.plot.panels import draw_section, draw_spectrum

__all__ = ["Sheet", "draw_section", "draw_spectrum"]
__getattr__ = forward(__name__)
