"""A figure with its caption, its numbers and the claims that it tests."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from seisinterp.compendium import claims, settings
from seisinterp.compendium.output import build_folder, wrapped
from seisinterp.compendium.pictures import render
from seisinterp.compendium.record import fingerprint, rounded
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
    """A figure of lettered panels that the build can check.

    Panels are added row by row and lettered in that order. `save` ends the figure.

    Parameters
    ----------
    name
        Folder and file under `figures/`, such as "dct/fig01".
    rows, columns
        How many places for panels there are down and across.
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
        super().__init__(rows, columns, clip=clip, panel_size=panel_size)
        self.name = name
        self._substitute = substitute
        self._datasets = list(data) if isinstance(data, Sequence) else [data]
        self._claims: list[dict[str, str]] = []

    @classmethod
    def of(cls, plate: Plate, name: str, data: "Dataset | Sequence[Dataset]" = ()) -> "Sheet":
        """Return a `plate` that is already drawn as a sheet of that `name`, which shows `data`."""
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
        caption = self._disclose(caption)
        if path is not None:
            self.write(path, caption)
        png, jpeg = render(self.figure)
        record = self._record(caption, numbers or {}, chaotic)
        self._store_for_build(png, record)
        print(wrapped(caption))
        for entry in self._claims:
            claims.enter(self.name, entry)
        return Preview(jpeg, self.name)

    @property
    def _is_simulated(self) -> bool:
        return any(dataset.simulated for dataset in self._datasets)

    def _disclose(self, caption: str) -> str:
        """Make known what is not as accepted: changed values, a stand-in, or a user's file.

        The figure and its later claims are marked. Returns the `caption` with the same news.
        """
        changed = settings.describe_changes()
        if changed:
            caption = f"Run with {changed}. {caption}"

        if self._is_simulated:
            claims.of_stand_ins.add(self.name)
            self.stamp("SIMULATED STAND-IN")
            caption = f"SIMULATED STAND-IN, not field data. {caption}"
        else:
            claims.of_stand_ins.discard(self.name)

        users_files = ", ".join(dataset.label for dataset in self._datasets if dataset.is_users)
        if users_files:
            claims.of_users_data.add(self.name)
            self.figure.suptitle(users_files, parse_math=False)
            caption = f"Your data, {users_files}. {caption}"
        else:
            claims.of_users_data.discard(self.name)
        return caption

    def _record(self, caption: str, numbers: Mapping[str, float], chaotic: str) -> dict[str, Any]:
        """Return what the build compares with the accepted figure. Claims are added later."""
        fingerprints = []
        for panel in self.panels:
            if panel.timed or panel.letter in chaotic:
                continue
            for axes in panel.faces:
                fingerprints += [{"panel": panel.letter, **entry} for entry in fingerprint(axes)]
        return {
            "caption": caption,
            "field_data": [dataset.label for dataset in self._datasets],
            "substitute": self._substitute,
            "simulated": self._is_simulated,
            "timed": any(panel.timed for panel in self.panels),
            "numbers": {name: rounded(value) for name, value in numbers.items()},
            "claims": [],
            "panel_count": len(self.panels),
            "panels": fingerprints,
        }

    def _store_for_build(self, png: bytes, record: dict[str, Any]) -> None:
        """Write the picture and its record into the build's folder, if there is one."""
        folder = build_folder()
        if folder is None:
            return
        stem = folder / self.name
        stem.parent.mkdir(parents=True, exist_ok=True)
        stem.with_suffix(".png").write_bytes(png)
        stem.with_suffix(".json").write_text(json.dumps(record), encoding="utf-8")
        if os.environ.get("SEISINTERP_PRINT"):
            self.write(stem.with_suffix(".pdf"), record["caption"])
