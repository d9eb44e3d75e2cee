"""The scores of `regularize`, and how its command scales with the size of a survey.

    python -m benchmarks.regularize [models | field | size]

The status is 1 if a target of `size` is missed.
"""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import segyio

from benchmarks.survey import measure
from benchmarks.timing import Limits, cpu_time, round_trip
from seisinterp import regularize, snr
from seisinterp.datasets.cases import load_case, load_volume_case
from seisinterp.gather import Array
from seisinterp.regularization.blending import Regularized
from seisinterp.synthetic.land_survey import DT, VELOCITY, Earth, orthogonal_layout
from seisinterp.threads import single_thread

Positions = dict[str, Array]

TILES = np.arange(-800.0, 801, 400)
BINS = 25 * (np.arange(12) - 5.5)
TURN = np.exp(0.5j)  # a map turned by this angle has no grid along its axes


def row(label: str, truth: Array, run: Callable[[], Regularized], repeats: int = 1) -> None:
    """Print the score, the forecast and the least CPU time of a `run`, as a row of a table."""
    results = []
    with single_thread():
        seconds = cpu_time(lambda: results.append(run()), repeats)
    unit = cpu_time(round_trip, 10)
    result = results[0]
    scores = f"{snr(truth, result.data):.1f} | {result.expected_snr:.1f}"
    print(f"| {label} | `{result.method}` | {scores} | {seconds / unit:.0f} |", flush=True)


def models() -> None:
    """Four axes, on a patch of the modelled land survey."""
    positions = orthogonal_layout((300, 300), 1000, seed=0)
    grid = np.meshgrid(BINS, BINS, TILES, TILES)
    nodes = {name: axis.ravel() for name, axis in zip(positions, grid, strict=True)}
    print(f"{len(positions['x'])} traces, {len(nodes['x'])} nodes")

    def case(label: str, earth: Earth, velocity: float | None, noise: float = 0) -> None:
        data = earth.record(positions)
        data += noise * data.std() * np.random.default_rng(0).standard_normal(data.shape)
        row(label, earth.record(nodes), lambda: regularize(data, DT, positions, nodes, velocity))

    few = {name: values[::10] for name, values in positions.items()}
    regularize(Earth.random(0).record(few), DT, few, nodes)  # numba loads its kernels
    case("The true velocity", Earth.random(0), VELOCITY)
    case("Another earth", Earth.random(1), VELOCITY)
    case("No velocity given", Earth.random(0), None)
    case("A velocity 10% too high", Earth.random(0), 1.1 * VELOCITY)
    case("Dips up to 35°, in place of 18°", Earth.random(0, steepest=35), VELOCITY)
    case("Noise of half the rms", Earth.random(0), VELOCITY, noise=0.5)


def field() -> None:
    """One axis and two, on the removed traces of the benchmark's cases."""

    def case(label: str, data: Array, dt: float, t0: float, at: Positions, removed: Array) -> None:
        kept = {name: values[~removed] for name, values in at.items()}
        wanted = {name: values[removed] for name, values in at.items()}
        run = partial(regularize, data[~removed], dt, kept, wanted, t0=t0)
        row(label, data[removed], run, repeats=2)  # the first may have to load kernels

    for name in "gulf_shot-random50", "viking_shot-random50", "alaska-random40":
        one = load_case(name)
        gather = one.truth
        axis = "offset" if gather.x_is_offset else "x"
        removed = np.isin(np.arange(len(gather.x)), one.removed)
        case(one.label, gather.data, gather.dt, gather.t0, {axis: gather.x}, removed)

    for name in "real3d-random50", "real3d-random80", "viking_line-random50":
        two = load_volume_case(name)
        volume = two.truth
        lines, x = (grid.ravel() for grid in np.meshgrid(volume.y, volume.x, indexing="ij"))
        traces = volume.data.reshape(len(x), -1), volume.dt, volume.t0
        if volume.x_is_offset:  # the shots lie 25 m apart
            at = {"x": 25 * lines + x / 2, "offset": x}
            case(f"{two.label}, by midpoint and offset", *traces, at, two.removed.ravel())
            continue
        case(two.label, *traces, {"x": x, "y": lines}, two.removed.ravel())
        turned = (x + 1j * lines) * TURN
        at = {"x": turned.real, "y": turned.imag}
        case(f"{two.label}, on a turned map", *traces, at, two.removed.ravel())


def generate(path: Path, length: float) -> int:
    """Write a survey of that `length`, m, and 300 m wide. Returns the number of its traces."""
    positions = orthogonal_layout((length, 300), 1000, seed=0)
    earth = Earth.random(0, steepest=3)  # so that its planes stay within the record
    # In parts, since the command's peak of memory is reported as at least that of this process.
    parts = np.array_split(np.array([*positions.values()]), 100, axis=1)
    data = np.vstack([earth.record(dict(zip(positions, part, strict=True)), 200) for part in parts])
    segyio.tools.from_array2D(str(path), data, format=5, dt=round(DT * 1e6))
    x, y, offset_x, offset_y = positions.values()
    ends = np.rint([x - offset_x / 2, y - offset_y / 2, x + offset_x / 2, y + offset_y / 2])
    fields = segyio.su.sx, segyio.su.sy, segyio.su.gx, segyio.su.gy
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        for trace, values in enumerate(ends.T.astype(int).tolist()):
            file.header[trace] = dict(zip(fields, values, strict=True))
    return len(data)


def size(folder: Path, limits: Limits) -> None:
    """Ten times the survey should take ten times as long, but for the overlaps, in like memory."""
    costs = []
    for length in 50, 500, 5000:  # on the first, numba compiles
        traces = generate(folder / "in.sgy", length)
        axes = [f"x={-length / 2}:{length / 2 - 25}:25", "y=-150:125:25"]
        axes += ["offset_x=-800:800:400", "offset_y=-800:800:400"]
        flags = ["--force", f"--velocity={VELOCITY}", *(f"--axis={axis}" for axis in axes)]
        cost = measure(folder / "in.sgy", folder / "out.sgy", *flags, action="regularize")
        costs.append(cost)
        print(
            f"{traces} traces to {length * 12} nodes: {cost.cpu_seconds:.0f} s of CPU, "
            f"peak memory {cost.peak_megabytes:.0f} MB",
            flush=True,
        )
    _, cpu, memory = np.divide(costs[2], costs[1])
    limits.at_most("CPU time, ten times the survey", cpu, 13)
    limits.at_most("Peak memory, ten times the survey", memory, 1.25)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["models", "field", "size"], help="default: all")
    part = parser.parse_args().part
    for name, scores in ("models", models), ("field", field):
        if part in (None, name):
            print("| Case | Method | Score, dB | Forecast, dB | Units |\n|---|---|---|---|---|")
            scores()
    limits = Limits()
    if part in (None, "size"):
        with TemporaryDirectory() as folder:
            size(Path(folder), limits)
    return limits.status()


if __name__ == "__main__":
    sys.exit(main())
