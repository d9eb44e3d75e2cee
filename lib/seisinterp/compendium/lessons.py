"""Sliders and exercise checks for notebooks/lessons. It needs the `notebooks` extra."""

import os
from collections.abc import Callable
from io import BytesIO
from typing import Any

import numpy as np
from ipywidgets import Image, ValueWidget, VBox
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from seisinterp.compendium.sheet import Sheet

Answer = Callable[..., Any]
Check = Callable[[Answer], None]


class Exploration(VBox):
    """`controls`, each named for an argument of `draw`, above the picture that it makes of them."""

    def __init__(self, draw: Callable[..., Sheet], **controls: ValueWidget) -> None:
        self._draw, self.controls = draw, controls
        self._places: list[Bbox] = []
        self.picture = Image(
            format="jpeg", layout={"max_width": "100%", "align_self": "flex-start"}
        )
        for control in controls.values():
            control.style.description_width, control.layout.width = "14em", "36em"
            # Draw on release: a drag would otherwise queue a picture for every step.
            control.continuous_update = False
            control.observe(lambda _: self._redraw(), "value")
        super().__init__([*controls.values(), self.picture])
        self._redraw()

    def _redraw(self) -> None:
        sheet = self._draw(**{name: control.value for name, control in self.controls.items()})
        figure, jpeg = sheet.figure, BytesIO()
        # Finding a layout takes longer than drawing, and a new one would make the panels jump.
        if len(self._places) == len(figure.axes):
            figure.set_layout_engine("none")
            for axes, place in zip(figure.axes, self._places, strict=True):
                axes.set_position(place)
        FigureCanvasAgg(figure).print_jpg(jpeg, pil_kwargs={"quality": 90})
        self._places = [axes.get_position(original=True) for axes in figure.axes]
        self.picture.value = jpeg.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        words = {"text/plain": "Run this lesson in JupyterLab (`make lab`) to get the sliders."}
        # The build stores its outputs, and a widget without its kernel shows as an error.
        if os.environ.get("SEISINTERP_FIGURES"):
            return words
        return super()._repr_mimebundle_(**options) | words


def close(found: ArrayLike, wanted: ArrayLike, tolerance: float = 1e-4) -> bool:
    """Whether the shapes agree, and the misfit is at most `tolerance` of the norm of `wanted`."""
    if found is None or np.shape(found) != np.shape(wanted):
        return False
    misfit = np.linalg.norm(np.subtract(found, wanted))
    return bool(misfit <= tolerance * np.linalg.norm(np.asarray(wanted)))


def confirm(check: Check, solution: Answer) -> None:
    """Run a worked solution through `check`, so that a wrong one stops the notebook."""
    check(solution)
    print("Correct.")


def grade(check: Check, answer: Answer) -> None:
    """Say what `check` makes of a student's answer. A wrong or missing one stops nothing."""
    try:
        confirm(check, answer)
    except NotImplementedError:
        print("Not answered yet.")
    except AssertionError as hint:
        print(f"Not right yet. {hint}")
