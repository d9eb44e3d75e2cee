"""The arguments of `seisinterp regularize`. They stand outside `survey/`, which is slow to load."""

import argparse
from typing import Any

_EXAMPLES = """axes:
  x, y                the midpoint
  offset              the signed offset in the header
  offset_x, offset_y  the receiver less the source, along x and along y

examples:
  seisinterp regularize cdp.su regular.su --axis offset=-2000:2000:100
  seisinterp regularize land.sgy tiles.sgy --velocity 2500 \\
      --axis x=0:2000:25 --axis y=0:1000:25 \\
      --axis offset_x=-800:800:400 --axis offset_y=-800:800:400"""


def add_regularize(commands: Any, **shared: Any) -> argparse.ArgumentParser:
    """Add the command to these sub-parsers, with the `shared` settings, and return its parser."""
    parser: argparse.ArgumentParser = commands.add_parser(
        "regularize",
        help="estimate traces on a grid that you choose, in up to four space axes",
        usage="%(prog)s IN OUT --axis NAME=FIRST:LAST:STEP [options]",
        description="Write a trace for each node of a grid, from the traces of IN where they lie.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        **shared,
    )
    add = parser.add_argument
    add("source", metavar="IN", help="a SEG-Y or SU file")
    add("target", metavar="OUT", help="SEG-Y or SU, as its suffix says, or else as IN is")
    add("--velocity", metavar="V", help="in m/s, or a text file with rows of time (s) and velocity")
    add("--kill", metavar="LIST", action="append", help="treat these traces as dead, as for fill")

    add = parser.add_argument_group("the grid").add_argument
    add(
        "--axis",
        dest="axes",
        metavar="NAME=FIRST:LAST:STEP",
        action="append",
        required=True,
        help="in metres; give it once for each axis",
    )
    add(
        "--origin",
        metavar=("EAST", "NORTH"),
        nargs=2,
        type=float,
        help="where x and y are zero, in metres (default: 0 0)",
    )
    add(
        "--azimuth",
        metavar="DEGREES",
        type=float,
        help="of the x axis, clockwise from north (default: 90, east); y lies to its left",
    )
    add(
        "--key",
        metavar="FIELD",
        help="do each value of this header field alone; several as fldr,trid, or none (default: "
        "with only offset axes, cdp or fldr, whichever the file is sorted by)",
    )
    add(
        "--reach",
        metavar="STEPS",
        type=float,
        help="leave nodes dead that lie further from all recorded traces, in units of the usual "
        "distance between those (default: 3)",
    )

    add = parser.add_argument_group("in place of what the file says").add_argument
    add("--dt", metavar="SECONDS", type=float, help="sample interval")
    add("--t0", metavar="SECONDS", type=float, help="time of the first sample")
    add("--units", choices=["m", "ft", "km"], help="the file's unit of length")
    add("--format", choices=["segy", "su"], help="the file's format")
    add("--sample-format", metavar="F", help="ibm, ieee, int16, int32, float64 and so on")
    add("--endian", choices=["big", "little"], help="the file's byte order")
    return parser
