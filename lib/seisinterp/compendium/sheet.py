"""A figure with its caption, its numbers and the claims that it tests."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from seisinterp.compendium import claims, settings
from seisinterp.compendium.pictures import render
from seisinterp.compendium.record import fingerprint
from seisinterp.plot.plate import Plate

if TYPE_CHECKING:
    from seisinterp.datasets import Dataset


@dataclass(frozen=True, repr=False)
class Preview:
    """The small picture that a notebook shows."""

    jpeg: bytes
    name: str  # by which the book finds the full picture

    def __repr__(self) -> str:
        return "<figure>"

    def _repr_jpeg_(self) -> tuple[bytes, dict[str, str]]:
        return self.jpeg, {"figure": self.name}


class Sheet(Plate):
    """A `Plate` that the build can check.

    Parameters
    ----------
    name
        Folder and file under `figures/`, such as "dct/fig01".
    data
        The field data sets shown; none if the figure is synthetic. A simulated stand-in among
        them stamps the figure.
    substitute
        True where the data take the place of the paper's own, which we lack.
    rows, columns, clip, panel_size
        As for `Plate`.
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
        super().__init__(rows, columns, clip=clip, panel_size=panel_size)
        self.name, self._substitute = name, substitute
        self._datasets = list(data) if isinstance(data, Sequence) else [data]
        self._claims: list[dict[str, str]] = []

    @classmethod
    def of(cls, plate: Plate, name: str, data: "Dataset | Sequence[Dataset]" = ()) -> "Sheet":
        """A `plate` that is already drawn, as a sheet."""
        sheet = cls(name, 1, 1, data=data)
        vars(sheet).update(vars(plate))
        return sheet

    def claim(self, claim: str, measured: str, *conditions: bool | np.bool_) -> None:
        """Test a claim before the sheet is saved; `claims.judge` does so afterwards."""
        verdict = claims.verdict(conditions)
        self._claims.append({"claim": claim, "measured": measured, "verdict": verdict})

    def save(
        self,
        caption: str,
        numbers: Mapping[str, float] | None = None,
        *,
        path: str | os.PathLike[str] | None = None,
        chaotic: str = "",
    ) -> Preview:
        """Print the caption and the claims, and return the picture for the notebook to show.

        A `path` gets the figure as a PDF or a PNG, by its suffix. If SEISINTERP_FIGURES names a
        folder, the PNG and its JSON record go there, and with SEISINTERP_PRINT a PDF too. The
        names of `numbers` should end in their unit, since "dB" selects an absolute tolerance.
        `chaotic` has the letters of the panels in which rounding errors grow until they show;
        those are checked only through their numbers.
        """
        if changed := settings.describe_changes():
            caption = f"Run with {changed}. {caption}"
        simulated = any(dataset.simulated for dataset in self._datasets)
        claims.of_stand_ins.discard(self.name)
        if simulated:
            claims.of_stand_ins.add(self.name)
            self.stamp("SIMULATED STAND-IN")
            caption = f"SIMULATED STAND-IN, not field data. {caption}"
        claims.of_users_data.discard(self.name)
        if files := ", ".join(dataset.label for dataset in self._datasets if dataset.is_users):
            self.figure.suptitle(files, parse_math=False)
            caption = f"Your data, {files}. {caption}"
            claims.of_users_data.add(self.name)
        if path is not None:
            self.write(path, caption)
        png, jpeg = render(self.figure)
        record = {
            "caption": caption,
            "field_data": [dataset.label for dataset in self._datasets],
            "substitute": self._substitute,
            "simulated": simulated,
            "timed": any(panel.timed for panel in self.panels),
            "numbers": {name: float(f"{value:.5g}") for name, value in (numbers or {}).items()},
            "claims": [],
            "panel_count": len(self.panels),
            "panels": [
                {"panel": panel.letter, **entry}
                for panel in self.panels
                if not panel.timed and panel.letter not in chaotic
                for axes in panel.faces
                for entry in fingerprint(axes)
            ],
        }
        if folder := os.environ.get("SEISINTERP_FIGURES"):
            stem = Path(folder, self.name)
            stem.parent.mkdir(parents=True, exist_ok=True)
            stem.with_suffix(".png").write_bytes(png)
            stem.with_suffix(".json").write_text(json.dumps(record), encoding="utf-8")
            if os.environ.get("SEISINTERP_PRINT"):
                self.write(stem.with_suffix(".pdf"), caption)
        print(fill(caption, 100))
        for entry in self._claims:
            claims.enter(self.name, entry)
        return Preview(jpeg, self.name)
