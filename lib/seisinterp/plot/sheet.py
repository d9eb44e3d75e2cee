"""A figure of lettered panels, with its caption, its numbers and the claims that it tests."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from seisinterp.gather import Array, Gather
from seisinterp.plot import panels
from seisinterp.plot.record import fingerprint, render

if TYPE_CHECKING:
    from seisinterp.io.datasets import Dataset


@dataclass(frozen=True, repr=False)
class Preview:
    """The small picture that a notebook shows."""

    jpeg: bytes

    def __repr__(self) -> str:
        return "<figure>"

    def _repr_jpeg_(self) -> bytes:
        return self.jpeg


class Sheet:
    """Panels are added row by row and lettered in that order.

    Parameters
    ----------
    name
        Folder and file under `figures/`, such as "dct/fig01".
    data
        The field data sets shown; none if the figure is synthetic. A simulated stand-in among
        them stamps the figure.
    substitute
        True where the data take the place of the paper's own, which we lack.
    clip
        Display limit of all sections; by default the first one sets it.
    panel_size
        Width and height of a panel, inches.
    """

    def __init__(
        self,
        name: str,
        rows: int,
        columns: int,
        *,
        data: "Dataset | Sequence[Dataset]" = (),
        substitute: bool = False,
        clip: float | None = None,
        panel_size: tuple[float, float] = (3.3, 3.8),
    ) -> None:
        self.name, self.clip = name, clip
        size = (panel_size[0] * columns, panel_size[1] * rows)
        self.figure = Figure(figsize=size, layout="constrained")
        self._grid = self.figure.add_gridspec(rows, columns)
        self._datasets = list(data) if isinstance(data, Sequence) else [data]
        self._substitute, self._timed = substitute, False
        self._count = 0
        self._checked: list[tuple[str, Axes]] = []
        self._claims: list[dict[str, str]] = []
        self._spectrum_peak: float | None = None

    def axes(self, title: str, *, timed: bool = False, **settings: Any) -> Axes:
        """Empty axes for curves; `settings` go to `Axes.set`. Timings (`timed`) go unchecked."""
        axes = self.figure.add_subplot(self._grid[self._count], **settings)
        self._timed |= timed
        self._letter(title, [axes], checked=not timed)
        return axes

    def skip(self) -> None:
        """Leave the next place empty; it takes no letter."""
        self._count += 1

    def section(self, gather: Gather, title: str) -> Axes:
        """A gather in grey, at the sheet's one clip."""
        self.clip = self.clip or panels.amplitude_clip(gather.data[gather.live])
        axes = self.axes(title)
        panels.draw_section(axes, gather, self.clip)
        return axes

    def spectrum(self, gather: Gather, title: str, highest: float | None = None) -> Axes:
        """A gather's f-k spectrum up to `highest` Hz, in dB below the first spectrum's peak."""
        self._spectrum_peak = self._spectrum_peak or float(panels.fk_spectrum(gather)[0].max())
        axes = self.axes(title)
        self._colour_bar(panels.draw_spectrum(axes, gather, self._spectrum_peak, highest), "dB")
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
        for `imshow`, the values are amplitudes at the sheet's clip.
        """
        if not style:
            self.clip = self.clip or panels.amplitude_clip(values)
            style = {"cmap": "gray", "vmin": -self.clip, "vmax": self.clip}
        style = {"vmin": values.min(), "vmax": values.max(), **style}
        cells = self._grid[self._count].subgridspec(
            2, 2, width_ratios=(5, 2), height_ratios=(2, 5), wspace=0, hspace=0
        )
        top, front, side = (self.figure.add_subplot(cells[place]) for place in (0, 2, 3))
        self._letter(title, [top, front, side], checked=True)
        image = panels.draw_cube((top, front, side), values, coordinates, labels, at, **style)
        if len(labels) > 3:
            corner = self.figure.add_subplot(cells[1])
            corner.set_axis_off()
            bar = corner.inset_axes((0.05, 0.05, 0.1, 0.9))
            self.figure.colorbar(image, cax=bar).set_label(labels[3], fontsize=8)
            bar.tick_params(labelsize=8)
        return top, front, side

    def claim(self, claim: str, measured: str, *conditions: bool | np.bool_) -> None:
        """Test a paper's claim: reproduced if all `conditions` hold, partly if some do."""
        if not conditions:
            raise ValueError("a claim needs at least one condition that can fail")
        verdict = "partly" if any(conditions) else "not reproduced"
        verdict = "reproduced" if all(conditions) else verdict
        self._claims.append({"claim": claim, "measured": measured, "verdict": verdict})

    def save(self, caption: str, numbers: Mapping[str, float] | None = None) -> Preview:
        """Print the caption and the claims, and return the picture for the notebook to show.

        If SEISINTERP_FIGURES names a folder, write the PNG and its JSON record there. The names
        of `numbers` should end in their unit, since "dB" selects an absolute tolerance.
        """
        simulated = any(dataset.simulated for dataset in self._datasets)
        if simulated:
            style = {"ha": "center", "va": "center", "weight": "bold", "alpha": 0.6}
            size = 4 * self.figure.get_figwidth()
            self.figure.text(0.5, 0.5, "SIMULATED STAND-IN", style, color="red", size=size)
            caption = f"SIMULATED STAND-IN, not field data. {caption}"
        png, jpeg = render(self.figure)
        record = {
            "caption": caption,
            "field_data": [dataset.label for dataset in self._datasets],
            "substitute": self._substitute,
            "simulated": simulated,
            "timed": self._timed,
            "numbers": {name: float(f"{value:.5g}") for name, value in (numbers or {}).items()},
            "claims": self._claims,
            "panels": [
                {"panel": letter, **entry}
                for letter, axes in self._checked
                for entry in fingerprint(axes)
            ],
        }
        if folder := os.environ.get("SEISINTERP_FIGURES"):
            path = Path(folder, self.name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".png").write_bytes(png)
            path.with_suffix(".json").write_text(json.dumps(record), encoding="utf-8")
        print(fill(caption, 100))
        for entry in self._claims:
            print(
                fill("Claim: {claim} Measured: {measured} Verdict: {verdict}.".format(**entry), 100)
            )
        return Preview(jpeg)

    def _letter(self, title: str, faces: list[Axes], checked: bool) -> None:
        lettered = sum(bool(axes.get_title("left")) for axes in self.figure.axes)
        letter = ascii_lowercase[lettered]
        single = self._grid.nrows * self._grid.ncols == 1
        faces[0].set_title(title if single else f"({letter}) {title}", loc="left", fontsize=10)
        for axes in faces:
            axes.tick_params(labelsize=8)
            axes.xaxis.label.set_fontsize(9)
            axes.yaxis.label.set_fontsize(9)
            if checked:
                self._checked.append((letter, axes))
        self._count += 1

    def _colour_bar(self, image: AxesImage, label: str) -> None:
        bar = self.figure.colorbar(image, pad=0.02, aspect=30)
        bar.set_label(label, fontsize=9)
        bar.ax.tick_params(labelsize=8)
