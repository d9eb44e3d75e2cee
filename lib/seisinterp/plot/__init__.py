"""Journal-style figures of gathers, and the record that lets a build check them."""

from seisinterp.plot.panels import draw_section, draw_spectrum
from seisinterp.plot.sheet import Sheet

__all__ = ["Sheet", "draw_section", "draw_spectrum"]
