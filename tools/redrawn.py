"""Set a redrawn figure beside the accepted one: its picture, and its numbers."""

import os
from contextlib import suppress
from math import nan
from pathlib import Path
from textwrap import fill, indent
from typing import Any

from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont
from tabulate import tabulate

from seisinterp.plot.plate import Plate
from tools import FIGURES
from tools.references import Record, load_records

_HEADING, _GAP = 70, 40  # pixels above each picture, and between the two


def report(figure: str, accepted: Record, folder: Path, changes: str) -> None:
    """Print the caption and the numbers of the `figure` in `folder`, and where its pictures are."""
    new = load_records(folder)[figure]
    print(indent(fill(new["caption"], 98), "  "))
    _print_numbers({"accepted": accepted, "new": new})
    print(f"  picture: {os.path.relpath(folder / figure)}.png")
    if changes:
        print(f"  beside the accepted one: {_set_beside(figure, folder, changes)}")


def report_sweep(figure: str, accepted: Record, runs: dict[str, Path], folder: Path) -> None:
    """The same for `runs`, which has the folder of each "name=value", with a plot of the scores."""
    records = {step: load_records(where)[figure] for step, where in runs.items()}
    _print_numbers({"accepted": accepted, **records})
    for step, where in runs.items():
        print(f"  {step}, beside the accepted one: {_set_beside(figure, where, step)}")
    if any(record["numbers"] for record in records.values()):
        path = folder / f"{figure.replace('/', '-')}-sweep.png"
        _plot_sweep(figure, records).write(path)
        print(f"  the scores against the parameter: {os.path.relpath(path)}")


def _names(records: dict[str, Record]) -> list[str]:
    return list(dict.fromkeys(name for record in records.values() for name in record["numbers"]))


def _print_numbers(columns: dict[str, Record]) -> None:
    rows = []
    for name in _names(columns):
        values = [record["numbers"].get(name) for record in columns.values()]
        pattern = "{:z.2f}" if name.endswith("dB") else "{:.3g}"
        rows.append([name, *("" if value is None else pattern.format(value) for value in values)])
    if not rows:
        print("  This figure has no score.")
        return
    alignment = ["left", *["right"] * len(columns)]
    print(indent(tabulate(rows, ["", *columns], disable_numparse=True, colalign=alignment), "  "))
    if any(record["simulated"] for record in columns.values()):
        print("  The new numbers are of a SIMULATED STAND-IN, and the accepted of field data.")


def _set_beside(figure: str, folder: Path, changes: str) -> str:
    """Write both pictures into one, and return its path."""
    sources = {"Accepted": FIGURES / f"{figure}.png", f"New: {changes}": folder / f"{figure}.png"}
    if not sources["Accepted"].is_file():
        return "the accepted picture is missing; `make` restores it"
    left, right = (Image.open(path).convert("RGB") for path in sources.values())
    size = (left.width + _GAP + right.width, _HEADING + max(left.height, right.height))
    both, font = Image.new("RGB", size, "white"), ImageFont.truetype(findfont("DejaVu Sans"), 32)
    for heading, picture, start in zip(sources, (left, right), (0, left.width + _GAP), strict=True):
        both.paste(picture, (start, _HEADING))
        ImageDraw.Draw(both).text((start + _GAP, _HEADING / 2), heading, "black", font, "lm")
    path = folder / f"{figure}-beside.png"
    both.save(path)
    return os.path.relpath(path)


def _plot_sweep(figure: str, records: dict[str, Record]) -> Plate:
    """One panel for the scores in dB, and one for any other numbers."""
    parameter = next(iter(records)).partition("=")[0]
    across: dict[str, Any] = {step: step.partition("=")[2] for step in records}
    style = "o"  # words and lists have no order, so no line joins them
    with suppress(ValueError):
        numbers = {step: float(text) for step, text in across.items()}
        across, style = dict(sorted(numbers.items(), key=lambda pair: pair[1])), "o-"
    groups: dict[str, list[str]] = {}
    for name in _names(records):
        groups.setdefault("Score (dB)" if name.endswith("dB") else "Value", []).append(name)
    plate = Plate(1, len(groups), panel_size=(5.5, 4))
    is_simulated = any(record["simulated"] for record in records.values())
    for unit, names in groups.items():
        axes = plate.axes(figure, xlabel=parameter, ylabel=unit)
        for name in names:
            values = [records[step]["numbers"].get(name, nan) for step in across]
            axes.plot(list(across.values()), values, style, label=name.removesuffix(", dB"))
        axes.legend(fontsize=8)
    if is_simulated:
        plate.stamp("SIMULATED STAND-IN")
    return plate
