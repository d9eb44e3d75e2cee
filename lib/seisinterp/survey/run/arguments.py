"""Check what `fill` is asked to do, before it does any of it."""

import math
import os
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from seisinterp.checks import check_count
from seisinterp.gather import Array
from seisinterp.interpolation import dispatch
from seisinterp.interpolation.dispatch import Method
from seisinterp.io.atomic import check_target
from seisinterp.io.formats import SUFFIXES, PathLike
from seisinterp.io.tracefile import TraceFile
from seisinterp.methods import METHODS
from seisinterp.survey.plan import Wishes
from seisinterp.survey.qc import Request
from seisinterp.survey.report.summary import warn
from seisinterp.survey.run.source import Source
from seisinterp.survey.typed.velocity_table import read_velocity_table

Range = str | Sequence[float]

_SAME_SPACING = 0.03  # of a step: rounded positions miss the spacing asked for by less


def checked_options(
    method: Method,
    options: Mapping[str, Any] | None,
    velocity: Any,
    denoise: bool,
    strength: Any = None,
) -> dict[str, Any]:
    """The method's options, with the other arguments among them, and the table read."""
    options = dict(options or {})
    if denoise:
        options["denoise"] = denoise
    if strength is not None:
        options["strength"] = strength
    if velocity is not None:
        options["velocity"] = velocity
    if not callable(method):  # a user's function has options of its own, `strength` among them
        dispatch.check_options(method, options)
        dispatch.check_strength(options.get("strength"), bool(options.get("denoise")))
    if isinstance(options.get("velocity"), str | os.PathLike):
        options["velocity"] = read_velocity_table(options["velocity"])
    return options


def checked_removed(
    removed: PathLike | None, target: Path, options: Mapping[str, Any]
) -> Path | None:
    """The file for what denoising removes, if one is asked for and can be written."""
    if removed is None:
        return None
    if not options.get("denoise"):
        raise ValueError("--removed writes what denoising takes away, so it needs --denoise")
    path = Path(removed)
    if SUFFIXES.get(path.suffix.lower()) != SUFFIXES.get(target.suffix.lower()):
        raise ValueError(f"{path} is written in the format of {target}, so give it the same suffix")
    return path


def check_method(method: Method, request: Request, wishes: Wishes) -> None:
    """Raise ValueError if the `method` cannot do what is asked for."""
    if callable(method):
        if wishes.absent_gathers:
            raise ValueError(
                "your own function gets one gather at a time, so it cannot make whole new ones; "
                "leave out absent_gathers and factor_across"
            )
        return
    flag = request.flag_needing_forecast
    if flag and not METHODS[method].forecasts:
        raise ValueError(
            f"{flag} needs a forecast of each trace's error, and method {method!r} makes none; "
            f"use 'auto', or leave {flag} out"
        )


def named_files(*arguments: Any) -> list[Path]:
    """Those of the `arguments`, and of the items of lists among them, that name a file."""
    items: list[Any] = []
    for argument in arguments:
        items += argument if isinstance(argument, list | tuple) else [argument]
    texts = [item for item in items if isinstance(item, str | os.PathLike)]
    # `Path.is_file` would raise on a kill list that is too long for a file's name.
    return [Path(text) for text in texts if os.path.isfile(text)]  # noqa: PTH113


def check_outputs(
    inputs: list[Path], files: list[Path | None], picture: Path | None, force: bool
) -> None:
    """Raise an error unless all `files` and the `picture` may be written."""
    outputs = [path for path in (*files, picture) if path]
    for output in outputs:
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise ValueError(f"{output} is the input, which is never overwritten")
        check_target(output, force)
    for first, second in combinations(outputs, 2):
        if first.resolve() == second.resolve():
            other = "the picture" if second is picture else "another file"
            raise ValueError(f"{first} cannot be both the output and {other}")


def checked_wishes(
    dx: float | None,
    extend: bool | None,
    range: Range | None,
    dead_only: bool,
    absent_gathers: bool,
    factor: int = 1,
    factor_across: int = 1,
    alone: bool = False,
) -> Wishes:
    """What the flags ask for, if they go together."""
    check_count("factor", factor)
    check_count("factor_across", factor_across)
    across = {"--absent-gathers": absent_gathers, "--factor-across": factor_across > 1}
    along = {"--factor": factor > 1, "--extend": extend, "--range": range is not None}
    for flag, is_given in (along | across).items():
        if dead_only and is_given:
            raise ValueError(f"--dead-only adds no trace, so it does not go with {flag}")
        if alone and is_given and flag in across:
            raise ValueError(
                f"{flag} needs the neighbouring gathers, so it does not go with --alone"
            )
    return Wishes(
        dx=dx,
        factor=int(factor),
        extend=extend,
        range=None if range is None else _checked_range(range),
        dead_only=dead_only,
        absent_gathers=any(across.values()),
        factor_across=int(factor_across),
    )


def check_workers(jobs: int, scheduler: str | None) -> None:
    """Raise ValueError unless the work can be shared out so."""
    check_count("jobs", jobs)
    if scheduler is not None and jobs > 1:
        raise ValueError("with a scheduler its workers set the number of jobs; leave --jobs out")


def output_format(file: TraceFile, target: Path) -> str:
    """That of the `target`'s suffix; the input's, if that is unknown or misnames the input too."""
    form = SUFFIXES.get(target.suffix.lower(), file.format)
    if SUFFIXES.get(file.path.suffix.lower()) == form:
        return file.format
    return form


def _checked_range(given: Range) -> tuple[float, float]:
    try:
        first, last = sorted(map(float, given.split(":") if isinstance(given, str) else given))
    except (TypeError, ValueError):
        first = last = math.nan
    if not (math.isfinite(first) and math.isfinite(last) and first < last):
        raise ValueError(f"--range takes two different positions, as 0:3000, not {given!r}")
    return first, last


def check_positions(source: Source, method: Method) -> None:
    """Raise ValueError if the method needs offsets that the file lacks; warn of a grid not met."""
    file = source.file
    positions = source.plan.geometry.positions
    wishes = source.plan.wishes
    spacing = source.plan.final_spacing
    if not callable(method) and METHODS[method].needs_offsets and not positions.is_offset:
        remedy = ", or give the first offset as --x0" if file.axes else ""
        raise ValueError(
            f"method {method!r} needs offsets, and {file.path} has only positions "
            f"({positions}); use 'auto' or 'wiener'{remedy}"
        )
    if file.axes or not (spacing and wishes.dx):
        return
    if not math.isclose(spacing * wishes.factor, wishes.dx, rel_tol=_SAME_SPACING):
        warn([f"recorded traces cannot move, so --dx {wishes.dx:g} gives steps of {spacing:.4g}"])


def check_window(request: Request, file: TraceFile, starts: Array) -> None:
    """Raise ValueError unless the window to draw holds samples of traces with these `starts`, s."""
    end = starts.max() + (file.samples - 1) * file.dt
    scale, _ = file.depth or (1, "s")
    request.check_window(scale * starts.min(), scale * end, scale * file.dt)
