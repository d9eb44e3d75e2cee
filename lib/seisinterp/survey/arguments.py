"""Check what `fill` is asked to do, before it does any of it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisinterp.checks import check_choice
from seisinterp.io.atomic import check_target
from seisinterp.io.velocity_table import read_velocity_table
from seisinterp.methods import METHODS, dispatch
from seisinterp.survey.report import warn
from seisinterp.survey.source import Source

_PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def checked_options(
    method: str, options: Mapping[str, Any] | None, velocity: Any
) -> dict[str, Any]:
    """The method's options, with `velocity` among them and its table read."""
    options = dict(options or {})
    if velocity is not None:
        options["velocity"] = velocity
    dispatch.check_options(method, options)
    if options.pop("denoise", False):
        raise ValueError("fill keeps recorded traces as they are; to denoise, call interpolate")
    if isinstance(options.get("velocity"), str | os.PathLike):
        options["velocity"] = read_velocity_table(options["velocity"])
    return options


def check_outputs(inputs: list[Path], target: Path, picture: Path | None, force: bool) -> None:
    """Raise an error unless `target` and `picture` may be written."""
    for output in filter(None, [target, picture]):
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise ValueError(f"{output} is the input, which is never overwritten")
        check_target(output, force)
    if picture:
        check_choice("kind of picture", picture.suffix.lower(), _PICTURE_SUFFIXES)
        if picture.resolve() == target.resolve():
            raise ValueError(f"{target} cannot be both the output and the picture")


def check_positions(source: Source, method: str) -> None:
    """Raise ValueError if the method needs offsets that the file lacks."""
    file, plan = source.file, source.plan
    positions = plan.layout.positions
    if METHODS[method].needs_offsets and not positions.is_offset:
        remedy = ", or give the first offset as --x0" if file.axes else ""
        raise ValueError(
            f"method {method!r} needs offsets, and {file.path} has only positions "
            f"({positions}); use 'auto' or 'wiener'{remedy}"
        )
    unit = file.metres if positions.unit else 1
    if (
        plan.denser
        and plan.spacing
        and positions.is_header_field
        and plan.spacing < plan.factor * unit
    ):
        warn([f"headers hold whole numbers, so new traces repeat a neighbour's {positions.source}"])
