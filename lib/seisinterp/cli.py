"""The `seisinterp` command. It imports nothing heavy until there is work to do."""

import argparse
import ast
import io
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from seisinterp import __version__
from seisinterp.cli_regularize import add_regularize
from seisinterp.methods import DEFAULT_METHOD, METHODS


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0 if it is done, 1 on an error and 130 after Ctrl-C."""
    settings = vars(_parser().parse_args(_with_range_joined(arguments)))
    command = settings.pop("command")
    try:
        with _as_a_command():
            from seisinterp import survey

            if command == "info":
                print(survey.describe(**settings))
            elif command == "regularize":
                from seisinterp.survey.regular.job import regularize_file

                regularize_file(**settings)
            else:
                survey.fill(options=dict(settings.pop("option", [])), **settings)
    except KeyboardInterrupt:
        _complain("interrupted", "nothing half-written is left")
        return 130
    except MemoryError:
        _complain("error", "out of memory; use smaller gathers (--key), or fewer jobs")
        return 1
    except OSError as error:
        _complain("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
    except ValueError as error:
        _complain("error", error)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seisinterp",
        description="Restore missing and aliased seismic traces.",
        epilog="Start with: seisinterp fill shots.sgy filled.sgy --qc qc.png",
    )
    parser.add_argument("--version", action="version", version=f"seisinterp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Flags that are not given are left out, so that the defaults are those of the functions.
    shared: dict[str, Any] = {"argument_default": argparse.SUPPRESS, "allow_abbrev": False}

    methods = "\n".join(f"  {name:14}{method.summary}" for name, method in METHODS.items())
    fill = commands.add_parser(
        "fill",
        help="fill the dead and absent traces of a file",
        usage="%(prog)s IN OUT [options]",
        description="Copy IN to OUT with its dead and absent traces filled.\n"
        "Recorded traces are kept bit for bit, unless you ask for --denoise.",
        epilog=f"methods:\n{methods}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        **shared,
    )
    add = fill.add_argument
    add("source", metavar="IN", help="a SEG-Y, SU, RSF/SEP or .npy file")
    add("target", metavar="OUT", help="in the format of its suffix, or else in that of IN")
    add("--method", metavar="M", help=f"see below (default: {DEFAULT_METHOD})")
    add(
        "-o",
        "--option",
        metavar="NAME=VALUE",
        type=_option,
        action="append",
        help="an option of the method; repeat it for more",
    )
    add(
        "--velocity",
        metavar="V",
        type=_velocity,
        help="in m/s, or a text file with rows of time (s) and velocity",
    )
    add("--denoise", action="store_true", help="also remove random noise from the recorded traces")
    add("--strength", metavar="S", type=float, help="of --denoise: 0.5 is gentle (default: 1)")
    add("--removed", metavar="FILE", help="write what --denoise removes, in the format of OUT")
    add("--factor", metavar="N", type=int, help="make the grid N times finer")
    add("--factor-across", metavar="N", type=int, help="put N - 1 new gathers between each pair")
    add("--alone", action="store_true", help="fill each gather without its neighbours")
    _add_writing(fill)
    _add_quality_control(fill)
    _add_overrides(fill)
    regularize = add_regularize(commands, **shared)
    _add_writing(regularize)
    _add_quality_control(regularize)

    info = commands.add_parser(
        "info",
        help="show what fill would infer, and which traces are missing or look bad",
        usage="%(prog)s FILE [options]",
        description="Show what fill would infer of FILE, and how many traces are missing.",
        **shared,
    )
    info.add_argument("source", metavar="FILE", help="a SEG-Y, SU, RSF/SEP or .npy file")
    info.add_argument("--why", action="store_true", help="give the reason for each inference")
    _add_overrides(info)
    return parser


def _add_writing(parser: argparse.ArgumentParser) -> None:
    """The arguments of any command that writes a file with workers."""
    add = parser.add_argument
    add("--output-endian", choices=["big", "little"], help="the byte order of OUT")
    add("--jobs", metavar="N", type=int, help="use N cores (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler")
    add("--force", action="store_true", help="replace the files to be written, if they exist")
    add("--quiet", action="store_true", help="print only warnings and errors")


def _add_quality_control(parser: argparse.ArgumentParser) -> None:
    """The arguments of `survey.qc.checked_request`, for any command that makes new traces."""
    add = parser.add_argument_group("quality control").add_argument
    add("--qc", metavar="FILE.png", help="draw input, output, errors, the worst gap and a stack")
    add("--qc-gather", metavar="NUMBER", help="the gather to draw, such as 700 for cdp 700")
    add("--qc-window", metavar="FIRST:LAST", help="the times to draw, in seconds")
    add("--errors", metavar="FILE.csv", help="write the expected error of each new trace")
    add(
        "--min-snr",
        metavar="DB",
        type=float,
        help="leave traces dead whose expected SNR is lower; like --errors, it is refused for "
        "a method that makes no forecast",
    )


def _add_overrides(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which traces are filled").add_argument
    add("--dead-only", action="store_true", help="fill dead traces in place; add none, move none")
    add(
        "--kill",
        metavar="LIST",
        action="append",
        help="treat these traces as dead: 17,40-44 (counted from 1), tracf=12,13, or a text file",
    )
    add("--absent-gathers", action="store_true", help="also add absent or dead shots and lines")
    add("--range", metavar="FIRST:LAST", help="fill every gather out to these positions")
    add(
        "--extend",
        action=argparse.BooleanOptionalAction,
        help="fill every gather out to the range of the survey, or never beyond its own ends",
    )
    add = parser.add_argument_group("in place of what is inferred").add_argument
    add(
        "--key",
        metavar="FIELD",
        help="what tells gathers apart: cdp, fldr, inline, any header field or its byte, "
        "several as iline,xline, or none",
    )
    add(
        "--position",
        metavar="FIELD",
        help="what places a trace in its gather: offset, coordinates, order or any header field",
    )
    add("--dx", type=float, help="trace spacing, in metres or in steps of the position's number")
    add("--dt", metavar="SECONDS", type=float, help="sample interval")
    add("--t0", metavar="SECONDS", type=float, help="time of the first sample")
    add("--x0", metavar="METRES", type=float, help="first offset of an RSF/SEP or .npy file")
    add("--units", choices=["m", "ft", "km"], help="the file's unit of length")
    add("--format", choices=["segy", "su", "rsf", "npy"], help="the file's format")
    add("--sample-format", metavar="F", help="ibm, ieee, int16, int32, float64 and so on")
    add("--endian", choices=["big", "little"], help="the file's byte order")


def _with_range_joined(arguments: Sequence[str] | None) -> list[str]:
    """argparse would take the -3000:0 of `--range -3000:0` for a flag."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    while "--range" in words[:-1]:
        at = words.index("--range")
        words[at : at + 2] = ["=".join(words[at : at + 2])]
    return words


def _option(text: str) -> tuple[str, Any]:
    """NAME=VALUE, where the value is a Python literal or else a word."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not (name and equals and value):
        raise argparse.ArgumentTypeError(f"write {text!r} as NAME=VALUE, such as iterations=50")
    literal = value.capitalize() if value.lower() in ("true", "false", "none") else value
    try:
        return name.replace("-", "_"), ast.literal_eval(literal)
    except (ValueError, SyntaxError, TypeError):
        return name.replace("-", "_"), value


def _velocity(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


@contextmanager
def _as_a_command() -> Iterator[None]:
    """Warnings take one line, any path can be printed, and a kill cleans up as Ctrl-C does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    signals = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    # nohup ignores SIGHUP, and means it.
    signals = [
        number for number in signals if is_main and signal.getsignal(number) == signal.SIG_DFL
    ]
    for number in signals:
        signal.signal(number, signal.default_int_handler)
    try:
        with warnings.catch_warnings(action="default", category=UserWarning):
            warnings.showwarning = _show_warning
            yield
    finally:
        for number in signals:
            signal.signal(number, signal.SIG_DFL)


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Deprecations are for programmers, and some packages' pass for a `UserWarning` too."""
    if not issubclass(category, DeprecationWarning | PendingDeprecationWarning | FutureWarning):
        _complain("warning", message)


def _complain(kind: str, message: object) -> None:
    print(f"seisinterp: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)
