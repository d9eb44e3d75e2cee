"""Pictures of a lesson's Explore section, drawn beforehand, and the sliders that show them."""

import json
import shutil
import sys
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from tools import BUILD
from tools.book.stops import STOPS
from tools.lessons import run

FRAMES = BUILD / "frames"
_EVEN_STOPS = 5
_TITLES = 40  # rows of pixels at the top, where a changed label alone would show
_LEAST_CHANGE = 0.005  # the share of the pixels that a slider must change


def stops(control: Any, chosen: list[float] | None = None) -> list[Any]:
    """The values at which a control is drawn: the `chosen` or even ones, and its own."""
    if hasattr(control, "options"):
        return list(control.options)
    if chosen is None:
        steps = np.linspace(0, (control.max - control.min) / control.step, _EVEN_STOPS).round()
        chosen = [round(control.min + control.step * int(step), 9) for step in steps]
        if hasattr(control, "base"):
            chosen = [control.base**exponent for exponent in chosen]
    return sorted({control.value, *(v for v in chosen if not np.isclose(v, control.value))})


def draw_frames(exploration: Any, folder: Path) -> None:
    """Write a picture for each combination of stops, and `sliders.json`, which lists the stops."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    controls, chosen = exploration.controls, STOPS.get(folder.name, {})
    values = {name: stops(control, chosen.get(name)) for name, control in controls.items()}
    for places in product(*(range(len(own)) for own in values.values())):
        settings = {name: values[name][place] for name, place in zip(values, places, strict=True)}
        (folder / _file(places)).write_bytes(exploration.draw(**settings))

    starts = [values[name].index(control.value) for name, control in controls.items()]
    first, sliders = _greys(folder / _file(starts)), []
    for number, (name, control) in enumerate(controls.items()):
        moved = ([*starts[:number], n, *starts[number + 1 :]] for n in range(len(values[name])))
        changes = (np.mean(np.abs(_greys(folder / _file(own)) - first) > 20) for own in moved)
        if max(changes) < _LEAST_CHANGE:
            raise ValueError(f"the picture does not follow the control {name!r}")
        labels = [value if isinstance(value, str) else f"{value:.4g}" for value in values[name]]
        sliders.append({"name": control.description, "labels": labels, "start": starts[number]})
    (folder / "sliders.json").write_text(json.dumps(sliders), "utf-8")


def sliders_html(folder: Path, address: str) -> str:
    """The sliders and the picture, for a page from which `address` leads to the `folder`."""
    sliders = json.loads((folder / "sliders.json").read_text("utf-8"))
    lines = [f'<div class="explore" data-folder="{address}">']
    for slider in sliders:
        labels, start = slider["labels"], slider["start"]
        lines.append(
            f'<label><span>{escape(slider["name"])}</span><input type="range" autocomplete="off" '
            f'max="{len(labels) - 1}" value="{start}" aria-valuetext="{escape(labels[start])}" '
            f'data-labels="{escape(json.dumps(labels))}">'
            f'<output aria-hidden="true">{escape(labels[start])}</output></label>'
        )
    picture = f"{address}/{_file([slider['start'] for slider in sliders])}"
    return "\n".join(
        [
            *lines,
            f'<img src="{picture}" alt="The picture for these settings">',
            "<p>These pictures were drawn beforehand, so the sliders have fewer stops than in the "
            "notebook.</p></div>",
        ]
    )


def _file(places: list[int] | tuple[int, ...]) -> str:
    """The picture in which each slider stands at that stop. static/explore.js names it alike."""
    return "-".join(map(str, places)) + ".jpg"


def _greys(path: Path) -> np.ndarray:
    return np.asarray(Image.open(path).convert("L"), dtype=float)[_TITLES:]


if __name__ == "__main__":
    from seisinterp.compendium.lessons import Exploration

    lesson = run(sys.argv[1])
    draw_frames(Exploration(lesson.draw, **lesson.controls), FRAMES / sys.argv[1])
