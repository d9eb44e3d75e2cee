"""Sliders and exercise checks for notebooks/lessons. It needs the `notebooks` extra."""

import os
import traceback
from collections.abc import Callable, Mapping
from io import BytesIO
from textwrap import fill
from typing import Any

import numpy as np
from ipywidgets import Image, ValueWidget, VBox
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from seisinterp.compendium.sheet import Sheet
from seisinterp.gather import Array

Answer = Callable[..., Any]
Check = Callable[[Answer], None]

_MOST_SHOWN = 6  # values in a hint; of a longer array it shows the one that is furthest off
_FACTORS = {
    2: "A factor of 2 is off.",
    2 * np.pi: "A factor of 2π is off: a cycle is 2π radians.",
    1000: "A factor of 1000 is off: the units are metres and seconds.",
}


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
        self.picture.value = self.draw()

    def draw(self, **changes: Any) -> bytes:
        """The picture as a JPEG, for the controls' values with these `changes`."""
        values = {name: control.value for name, control in self.controls.items()}
        figure, jpeg = self._draw(**values | changes).figure, BytesIO()
        # Finding a layout takes longer than drawing, and a new one would make the panels jump.
        if len(self._places) == len(figure.axes):
            figure.set_layout_engine("none")
            for axes, place in zip(figure.axes, self._places, strict=True):
                axes.set_position(place)
        FigureCanvasAgg(figure).print_jpg(jpeg, pil_kwargs={"quality": 90})
        self._places = [axes.get_position(original=True) for axes in figure.axes]
        return jpeg.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        words = {"text/plain": "Run this lesson in JupyterLab to get the sliders."}
        # The build stores its outputs, and a widget without its kernel shows as an error.
        if os.environ.get("SEISINTERP_FIGURES"):
            return words
        return super()._repr_mimebundle_(**options) | words


def close(found: ArrayLike, wanted: ArrayLike, tolerance: float = 1e-4) -> bool:
    """Whether the shapes agree, and the misfit is at most `tolerance` of the norm of `wanted`."""
    if found is None or np.shape(found) != np.shape(wanted):
        return False
    misfit = np.linalg.norm(np.subtract(found, wanted))
    return bool(misfit <= tolerance * np.linalg.norm(np.asarray(wanted)) < np.inf)


def expect(
    found: Any,
    wanted: ArrayLike,
    given: str,
    tolerance: float = 1e-4,
    slips: Mapping[str, ArrayLike] | None = None,
) -> None:
    """Raise AssertionError unless `found` is `close` to `wanted`, with a hint that shows both.

    `given` describes the input. `slips` maps a hint to the result that its mistake would give.
    Common slips, such as a sign or a factor, are recognised without being listed.
    """
    wanted = np.asarray(wanted)
    if found is None:
        raise AssertionError(f"For {given}, your function returns nothing. Is `return` missing?")
    try:
        kind = np.asarray(found).dtype.kind
    except ValueError:  # NumPy's word for a ragged list
        shapes = " and ".join(str(np.shape(np.array(part, dtype=object))) for part in found)
        raise AssertionError(
            f"For {given}, the parts that you return have the shapes {shapes}, and "
            f"{wanted.size} numbers in the shape {wanted.shape} are wanted."
        ) from None
    if kind not in "biufc":
        raise AssertionError(f"For {given}, you return a {type(found).__name__}, and not numbers.")
    if close(found, wanted, tolerance):
        return
    with np.errstate(all="ignore"):
        known = [*(slips or {}).items(), *_common_slips(wanted)]
        hints = [hint for hint, value in known if close(found, value, tolerance)]
    raise AssertionError(
        " ".join([f"For {given}, {_beside(np.asarray(found), wanted)}.", *hints[:1]])
    )


def confirm(check: Check, solution: Answer) -> None:
    """Run a worked solution through `check`, so that a wrong one stops the notebook."""
    check(solution)
    print("Correct.")


class Mark(int):
    """1 for a right answer, and otherwise 0. A notebook does not show it."""

    def _ipython_display_(self) -> None:
        return


def grade(check: Check, answer: Answer) -> Mark:
    """Say what `check` makes of a student's answer. A wrong or missing one stops nothing."""
    fault = find_fault(check, answer)
    print(fill(fault, 100) if fault else "Correct.")
    return Mark(not fault)


def find_fault(check: Check, answer: Answer) -> str:
    """What is wrong with a student's `answer`, in words; empty if it passes the `check`."""
    try:
        check(answer)
    except NotImplementedError:
        return "Not answered yet."
    except Exception as error:
        if isinstance(error, AssertionError) and str(error):
            return f"Not right yet. {error}"
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame.line for frame in frames if frame.name == getattr(answer, "__name__", "")]
        place = f" It arose in your line `{own[-1]}`." if own and own[-1] else ""
        return f"Not right yet. {type(error).__name__}: {str(error).rstrip('.')}.{place}"
    return ""


def _beside(found: Array, wanted: Array) -> str:
    """Both values in words."""
    if max(found.size, wanted.size) <= _MOST_SHOWN:
        return f"you return {_digits(found)}, and {_digits(wanted)} is wanted"
    if found.shape != wanted.shape:
        return f"you return the shape {found.shape}, and {wanted.shape} is wanted"
    worst = np.unravel_index(np.argmax(np.abs(1.0 * found - wanted)), wanted.shape)
    place = ", ".join(map(str, worst))
    return (
        f"your entry [{place}] is {_digits(found[worst])}, and {_digits(wanted[worst])} is wanted"
    )


def _digits(values: Array) -> str:
    if values.ndim:
        return f"[{', '.join(map(_digits, values))}]"
    return f"{values.item():z.5g}"


def _common_slips(wanted: Array) -> list[tuple[str, ArrayLike]]:
    """Each hint, with what its mistake would make of the right result."""
    values = 1.0 * wanted
    slips: list[tuple[str, ArrayLike]] = [
        ("The sign is reversed.", -values),
        ("That is the complex conjugate: check the sign of the phase.", values.conj()),
        ("That is the real part alone: does a real array hold complex values?", values.real),
        ("The axes are swapped.", values.T),
        ("The order is reversed.", np.flip(values, 0) if values.ndim else values),
        ("That is the square of what is wanted.", values**2),
        ("That is the square root of what is wanted.", np.sqrt(values)),
        ("That is the reciprocal of what is wanted.", 1 / values),
    ]
    for factor, hint in _FACTORS.items():
        slips += [(hint, values * factor), (hint, values / factor)]
    if wanted.dtype.kind == "i":
        slips += [("That is off by one.", values + step) for step in (-1, 1)]
    return slips
