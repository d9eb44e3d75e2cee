"""Figures at the size at which a journal prints them, so that no text is scaled."""

from matplotlib.axes import Axes

from seisinterp.checks import check_choice, check_positive
from seisinterp.plot.plate import Plate

FONT_SIZE = 7  # points; most journals ask for no less
_WIDTHS = {
    "column": 3.33,
    "page": 6.9,
}  # inches; a little under what most two-column journals allow
_MOST_PANELS = 26  # one for each letter


def inches(width: str | float) -> float:
    """A `width` of "column", "page" or a number, in inches."""
    if isinstance(width, str):
        check_choice("width", width, _WIDTHS)
        return _WIDTHS[width]
    check_positive("width", width)
    return float(width)


def is_narrow(width: float) -> bool:
    """Whether a figure so many inches wide is nearer to a column than to a page."""
    return width < sum(_WIDTHS.values()) / 2


def new_plate(rows: int, columns: int, width: float, panel_height: float) -> Plate:
    """An empty figure of that `width`; both sizes are in inches."""
    if rows * columns > _MOST_PANELS:
        raise ValueError(
            f"that would take {rows * columns} panels, and a figure has at most {_MOST_PANELS}; "
            "choose a case, or fewer methods"
        )
    return Plate(rows, columns, panel_size=(width / columns, panel_height))


def set_in_small_type(axes: Axes) -> None:
    """Give a finished panel the journal's type. Its title is shown as it is, $ and all."""
    title = axes.get_title("left")
    axes.set_title(title, loc="left", fontsize=FONT_SIZE, y=1, pad=3, parse_math=False)
    axes.tick_params(labelsize=FONT_SIZE, length=2, pad=1.5)
    for axis in axes.xaxis, axes.yaxis:
        axis.label.set_fontsize(FONT_SIZE)
        axis.labelpad = 1.5
