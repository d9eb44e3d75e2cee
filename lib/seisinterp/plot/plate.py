"""A figure of lettered panels, as journals print them."""

import os
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from seisinterp.gather import Array, Gather
from seisinterp.plot import panels
from seisinterp.spectra import fk_spectrum

_PRINT_DPI, _SCREEN_DPI = 300, 90


class Panel(NamedTuple):
    """One lettered place of a plate. A cube has three `faces`."""

    letter: str
    faces: list[Axes]
    timed: bool  # it shows timings, which differ on every run


class Plate:
    """Panels are added row by row and lettered in that order.

    Parameters
    ----------
    clip
        Display limit of all sections; by default the first one sets it.
    panel_size
        Width and height of a panel, inches.
    """

    def __init__(
        self,
        rows: int,
        columns: int,
        *,
        clip: float | None = None,
        panel_size: tuple[float, float] = (3.3, 3.8),
    ) -> None:
        size = (panel_size[0] * columns, panel_size[1] * rows)
        self.figure, self.clip = Figure(figsize=size, layout="constrained"), clip
        self.panels: list[Panel] = []
        self._grid = self.figure.add_gridspec(rows, columns)
        self._count = 0
        self._spectrum_peak: float | None = None

    def axes(self, title: str, *, timed: bool = False, **settings: Any) -> Axes:
        """Empty axes for curves; `settings` go to `Axes.set`. `timed` marks timings."""
        axes = self.figure.add_subplot(self._grid[self._count], **settings)
        self._letter(title, [axes], timed)
        return axes

    def skip(self) -> None:
        """Leave the next place empty; it takes no letter."""
        self._count += 1

    def section(self, gather: Gather, title: str) -> Axes:
        """A gather in grey, at the plate's one clip."""
        self.clip = self.clip or panels.amplitude_clip(gather.data[gather.live])
        axes = self.axes(title)
        panels.draw_section(axes, gather, self.clip)
        return axes

    def wiggles(self, gather: Gather, title: str) -> Axes:
        """A few traces as curves. At the plate's clip, each swings as far as its neighbour."""
        self.clip = self.clip or panels.amplitude_clip(gather.data[gather.live])
        axes = self.axes(title)
        panels.draw_wiggles(axes, gather, self.clip)
        return axes

    def spectrum(
        self, gather: Gather, title: str, highest: float | None = None, *, grey: bool = False
    ) -> Axes:
        """A gather's f-k spectrum up to `highest` Hz, in dB below the first spectrum's peak."""
        self._spectrum_peak = self._spectrum_peak or float(fk_spectrum(gather)[0].max())
        axes = self.axes(title)
        image = panels.draw_spectrum(axes, gather, self._spectrum_peak, highest)
        if grey:
            image.set_cmap(panels.GREYS["gray_r"])
        self._colour_bar(image, "dB")
        return axes

    def linear_spectrum(self, gather: Gather, title: str, highest: float, limit: float) -> Axes:
        """The same in linear greys, on which `limit` of the first spectrum's peak is black."""
        self._spectrum_peak = self._spectrum_peak or float(fk_spectrum(gather)[0].max())
        axes = self.axes(title)
        image = panels.draw_spectrum(axes, gather, self._spectrum_peak, highest, depth=None)
        image.set(clim=(0, limit), cmap=panels.GREYS["gray_r"])
        self._colour_bar(image, "Amplitude")
        return axes

    def image(
        self,
        values: Array,
        across: Array,
        down: Array,
        title: str,
        labels: Sequence[str],
        **style: Any,
    ) -> Axes:
        """`values` (across, down); `labels` name both axes and, if there are three, a colour bar.

        `style` goes to `imshow`.
        """
        axes = self.axes(title)
        image = panels.draw_image(axes, values, across, down, labels, **style)
        if len(labels) > 2:
            self._colour_bar(image, labels[2])
        return axes

    def cube(
        self,
        values: Array,
        coordinates: Sequence[Array],
        at: Sequence[int],
        title: str,
        labels: Sequence[str],
        **style: Any,
    ) -> tuple[Axes, Axes, Axes]:
        """Top, front and side of `values` (line, trace, time) through the indices `at`.

        `labels` name the three axes and, if there are four, a colour bar. Without a `style`
        for `imshow`, the values are amplitudes at the plate's clip.
        """
        if not style:
            self.clip = self.clip or panels.amplitude_clip(values)
            style = {"cmap": "gray", "vmin": -self.clip, "vmax": self.clip}
            style["interpolation"] = "antialiased"  # gaps stay sharp
        style = {"vmin": np.nanmin(values), "vmax": np.nanmax(values), **style}
        cells = self._grid[self._count].subgridspec(
            2, 2, width_ratios=(5, 2), height_ratios=(2, 5), wspace=0, hspace=0
        )
        top, front, side = (self.figure.add_subplot(cells[place]) for place in (0, 2, 3))
        self._letter(title, [top, front, side])
        image = panels.draw_cube((top, front, side), values, coordinates, labels, at, **style)
        if len(labels) > 3:
            corner = self.figure.add_subplot(cells[1])
            corner.set_axis_off()
            bar = corner.inset_axes((0.05, 0.05, 0.1, 0.9))
            self.figure.colorbar(image, cax=bar).set_label(labels[3], fontsize=8)
            bar.tick_params(labelsize=8)
        return top, front, side

    def stamp(self, words: str) -> None:
        """Write a warning in red across the whole figure."""
        style = {"ha": "center", "va": "center", "weight": "bold", "alpha": 0.6}
        self.figure.text(0.5, 0.5, words, style, color="red", size=4 * self.figure.get_figwidth())

    def write(self, path: str | os.PathLike[str], caption: str = "") -> None:
        """Write a PNG, or a PDF whose text can be edited and whose curves are vectors."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".pdf", ".png"):
            raise ValueError(f"a figure's file must end in .pdf or .png, unlike {str(path)!r}")
        metadata = {"Subject": caption, "CreationDate": None} if suffix == ".pdf" else {}
        with rc_context({"pdf.fonttype": 42}):  # TrueType; many journals refuse the default, Type 3
            self.figure.savefig(path, format=suffix[1:], dpi=_PRINT_DPI, metadata=metadata)

    def _repr_png_(self) -> bytes:
        png = BytesIO()
        self.figure.savefig(png, format="png", dpi=_SCREEN_DPI)
        return png.getvalue()

    def _letter(self, title: str, faces: list[Axes], timed: bool = False) -> None:
        letter = ascii_lowercase[len(self.panels)]
        single = self._grid.nrows * self._grid.ncols == 1
        # Without a height, matplotlib would search for one at each pass of the layout.
        faces[0].set_title(title if single else f"({letter}) {title}", loc="left", fontsize=10, y=1)
        for axes in faces:
            axes.tick_params(labelsize=8)
            axes.xaxis.label.set_fontsize(9)
            axes.yaxis.label.set_fontsize(9)
        self.panels.append(Panel(letter, faces, timed))
        self._count += 1

    def _colour_bar(self, image: AxesImage, label: str) -> None:
        bar = self.figure.colorbar(image, pad=0.02, aspect=30)
        bar.set_label(label, fontsize=9)
        bar.ax.tick_params(labelsize=8)
