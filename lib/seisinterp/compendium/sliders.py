"""A lesson's picture that follows its sliders. It needs the `notebooks` extra."""

from collections.abc import Callable
from io import BytesIO
from typing import Any

from ipywidgets import Image, ValueWidget, VBox
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox

from seisinterp.compendium.output import build_folder
from seisinterp.compendium.sheet import Sheet

_JPEG_QUALITY = 90  # of 100; high, since the picture is shown at full size and is not stored


class Exploration(VBox):
    """A widget that shows `controls` above the picture that `draw` makes of their values.

    Each control is named for an argument of `draw`, which returns a `Sheet`.
    """

    def __init__(self, draw: Callable[..., Sheet], **controls: ValueWidget) -> None:
        self._draw = draw
        self.controls = controls
        self._places: list[Bbox] = []  # of the axes in the last picture
        self.picture = Image(
            format="jpeg", layout={"max_width": "100%", "align_self": "flex-start"}
        )
        for control in controls.values():
            control.style.description_width = "14em"
            control.layout.width = "36em"
            # Draw on release: a drag would otherwise queue a picture for every step.
            control.continuous_update = False
            control.observe(lambda _: self._redraw(), "value")
        super().__init__([*controls.values(), self.picture])
        self._redraw()

    def _redraw(self) -> None:
        self.picture.value = self.draw()

    def draw(self, **changes: Any) -> bytes:
        """Return the picture as a JPEG, for the controls' values with these `changes`."""
        values = {name: control.value for name, control in self.controls.items()}
        values.update(changes)
        figure = self._draw(**values).figure
        # Finding a layout takes longer than drawing, and a new one would make the panels jump.
        if len(self._places) == len(figure.axes):
            figure.set_layout_engine("none")
            for axes, place in zip(figure.axes, self._places, strict=True):
                axes.set_position(place)
        jpeg = BytesIO()
        FigureCanvasAgg(figure).print_jpg(jpeg, pil_kwargs={"quality": _JPEG_QUALITY})
        self._places = [axes.get_position(original=True) for axes in figure.axes]
        return jpeg.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        words = {"text/plain": "Run this lesson in JupyterLab to get the sliders."}
        # The build stores its outputs, and a widget without its kernel shows as an error.
        if build_folder() is not None:
            return words
        return super()._repr_mimebundle_(**options) | words
