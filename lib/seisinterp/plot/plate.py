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

# Dots an inch.
_PRINT_DPI = 300  # what journals commonly ask for
_SCREEN_DPI = 90  # at which three panels fit across a notebook
# Font sizes, points.
_TITLE_SIZE = 10
_LABEL_SIZE = 9
_TICK_SIZE = 8
_STAMP_SIZE_AN_INCH = 4  # of the figure's width, so that a stamp spans any figure alike


class Panel(NamedTuple):
    """One lettered place of a plate. A cube has three `faces`."""

    letter: str
    faces: list[Axes]
    timed: bool  # it shows timings, which differ on every run


class Plate:
    """Panels are added row by row and lettered in that order.

    Parameters
    ----------
    rows, columns
        How many places for panels there are down and across.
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
        width, height = panel_size
        self.figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
        self.clip = clip
        self.panels: list[Panel] = []
        self._grid = self.figure.add_gridspec(rows, columns)
        self._next_place = 0
        self._spectrum_peak: float | None = None

    def axes(self, title: str, *, timed: bool = False, **settings: Any) -> Axes:
        """Add a panel for curves, and return its empty axes.

        `settings` go to `Axes.set`. `timed` marks a panel of timings, which differ on every run.
        """
        axes = self.figure.add_subplot(self._grid[self._next_place], **settings)
        self._add_panel(title, [axes], timed)
        return axes

    def skip(self) -> None:
        """Leave the next place empty; it takes no letter."""
        self._next_place += 1

    def section(self, gather: Gather, title: str) -> Axes:
        """Add a gather in grey, at the plate's one clip, and return its axes."""
        clip = self._shared_clip(gather.data[gather.live])
        axes = self.axes(title)
        panels.draw_section(axes, gather, clip)
        return axes

    def wiggles(self, gather: Gather, title: str) -> Axes:
        """Add a few traces as curves, and return their axes.

        At the plate's clip, a curve swings as far as its neighbour.
        """
        clip = self._shared_clip(gather.data[gather.live])
        axes = self.axes(title)
        panels.draw_wiggles(axes, gather, clip)
        return axes

    def spectrum(
        self, gather: Gather, title: str, highest: float | None = None, *, grey: bool = False
    ) -> Axes:
        """Add a gather's f-k spectrum up to `highest` Hz, and return its axes.

        The scale is in dB below the peak of the plate's first spectrum.
        """
        peak = self._shared_peak(gather)
        axes = self.axes(title)
        image = panels.draw_spectrum(axes, gather, peak, highest)
        if grey:
            image.set_cmap(panels.GREYS["gray_r"])
        self._colour_bar(image, "dB")
        return axes

    def linear_spectrum(self, gather: Gather, title: str, highest: float, limit: float) -> Axes:
        """Add an f-k spectrum up to `highest` Hz in linear greys, and return its axes.

        Black is the share `limit` of the peak of the plate's first spectrum.
        """
        peak = self._shared_peak(gather)
        axes = self.axes(title)
        image = panels.draw_spectrum(axes, gather, peak, highest, depth=None)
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
        """Add `values` (across, down) on evenly spaced coordinates, and return their axes.

        `labels` name both axes and, if there are three, a colour bar. `style` goes to `imshow`.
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
        """Add three slices of `values` (line, trace, time) through the indices `at`.

        `labels` name the three axes and, if there are four, a colour bar. Without a `style`
        for `imshow`, the values are amplitudes at the plate's clip. Returns the axes of the top,
        the front and the side.
        """
        if style:
            style = {"vmin": np.nanmin(values), "vmax": np.nanmax(values), **style}
        else:
            clip = self._shared_clip(values)
            # With this interpolation, gaps stay sharp.
            style = {"cmap": "gray", "vmin": -clip, "vmax": clip, "interpolation": "antialiased"}
        cells = self._grid[self._next_place].subgridspec(
            2, 2, width_ratios=(5, 2), height_ratios=(2, 5), wspace=0, hspace=0
        )
        top = self.figure.add_subplot(cells[0, 0])
        front = self.figure.add_subplot(cells[1, 0])
        side = self.figure.add_subplot(cells[1, 1])
        faces = [top, front, side]
        self._add_panel(title, faces)
        image = panels.draw_cube(faces, values, coordinates, labels, at, **style)
        if len(labels) > 3:
            self._corner_colour_bar(self.figure.add_subplot(cells[0, 1]), image, labels[3])
        return top, front, side

    def stamp(self, words: str) -> None:
        """Write a warning in red across the whole figure."""
        size = _STAMP_SIZE_AN_INCH * self.figure.get_figwidth()
        self.figure.text(
            0.5,
            0.5,
            words,
            ha="center",
            va="center",
            weight="bold",
            alpha=0.6,
            color="red",
            size=size,
        )

    def write(self, path: str | os.PathLike[str], caption: str = "") -> None:
        """Write a PNG, or a PDF whose text can be edited and whose curves are vectors.

        The suffix of `path` says which. A PDF keeps the `caption` as its subject.
        """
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

    def _shared_clip(self, data: Array) -> float:
        """Return the plate's clip. If it has none yet, these `data` set it."""
        if not self.clip:
            self.clip = panels.amplitude_clip(data)
        return self.clip

    def _shared_peak(self, gather: Gather) -> float:
        """Return the peak to which all spectra refer. If there is none yet, `gather` sets it."""
        if not self._spectrum_peak:
            amplitude, _, _ = fk_spectrum(gather)
            self._spectrum_peak = float(amplitude.max())
        return self._spectrum_peak

    def _add_panel(self, title: str, faces: list[Axes], timed: bool = False) -> None:
        """Give `faces` the next letter, their title and their fonts, and move to the next place."""
        letter = ascii_lowercase[len(self.panels)]
        if self._grid.nrows * self._grid.ncols > 1:
            title = f"({letter}) {title}"
        # Without a height, matplotlib would search for one at each pass of the layout.
        faces[0].set_title(title, loc="left", fontsize=_TITLE_SIZE, y=1)
        for axes in faces:
            axes.tick_params(labelsize=_TICK_SIZE)
            axes.xaxis.label.set_fontsize(_LABEL_SIZE)
            axes.yaxis.label.set_fontsize(_LABEL_SIZE)
        self.panels.append(Panel(letter, faces, timed))
        self._next_place += 1

    def _colour_bar(self, image: AxesImage, label: str) -> None:
        bar = self.figure.colorbar(image, pad=0.02, aspect=30)
        bar.set_label(label, fontsize=_LABEL_SIZE)
        bar.ax.tick_params(labelsize=_TICK_SIZE)

    def _corner_colour_bar(self, corner: Axes, image: AxesImage, label: str) -> None:
        """Draw a small colour bar in the `corner` that an unfolded cube leaves free."""
        corner.set_axis_off()
        bar = corner.inset_axes((0.05, 0.05, 0.1, 0.9))
        self.figure.colorbar(image, cax=bar).set_label(label, fontsize=_TICK_SIZE)
        bar.tick_params(labelsize=_TICK_SIZE)
