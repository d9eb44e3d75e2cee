"""CPU time of the kernels and methods, each against a reference in the same run.

The status is 1 if a limit is missed. Runs on a shared machine differ by up to a third, so each
limit lies at least that far from what is measured, and a miss means that the code has slowed.
"""

import subprocess
import sys
import time
import tracemalloc
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.rank_reduction import against_pydrr
from benchmarks.timing import Limits, Work, cpu_time, ratio, round_trip, units
from seisinterp import Gather, Volume, interpolate
from seisinterp.benchmark.cases import with_noise
from seisinterp.datasets.cases import load_case, load_volume_case
from seisinterp.gather import Array
from seisinterp.moveout import Curves, Picks, semblance
from seisinterp.synthetic.marine_shot import marine_shot
from seisinterp.synthetic.masks import random_traces
from seisinterp.threads import thread_map, threads
from seisinterp.transforms.seislet import Seislet

NOISE = Gather(np.random.default_rng(0).standard_normal((256, 1024)), 0.004, 12.5 * np.arange(256))
VELOCITIES = np.linspace(1400, 4000, 100)  # m/s


class Case(NamedTuple):
    """A field case with its gaps, and the limits on it."""

    label: str
    gappy: Gather | Volume
    most_units: dict[str, int]  # by method
    most_auto_over_wiener: float


def cases() -> list[Case]:
    """One gather and one volume."""
    shot = load_case("gulf_shot-random50")
    cube = load_volume_case("real3d-random50")
    on_shot = {"seislet": 350, "wiener": 300, "pyramid": 2000}
    return [
        Case(shot.label, shot.truth.without(shot.removed), on_shot, 5),
        Case(cube.label, cube.truth.without(cube.removed), {"wiener": 400}, 5),
    ]


def kernels(limits: Limits) -> None:
    """Print the time of the seislet transform and of the velocity scan."""
    transform = Seislet(Curves.from_picks(NOISE, Picks([0, 4], [1500, 3000])), NOISE.x)
    there_and_back = units(lambda: transform.inverse(transform.forward(NOISE.data)), 15)
    limits.at_most("9/7 seislet, forward and inverse, 256 × 1024, in units", there_and_back, 7)
    scan = partial(semblance, NOISE, VELOCITIES)
    print(f"| Semblance, 100 velocities, 256 × 1024, in units | {units(scan, 15):.3g} | |")
    limits.at_least("The same scan in plain NumPy, over ours", ratio(plain_scan, scan, 5), 8)


def plain_scan() -> list[tuple[Array, Array]]:
    """The sums of a semblance scan of `NOISE`, as one would first write them."""
    times = NOISE.times
    sums = []
    for velocity in VELOCITIES:
        arrivals = np.sqrt(times**2 + (NOISE.x[:, None] / velocity) ** 2)
        pairs = zip(arrivals, NOISE.data, strict=True)
        flat = np.array([np.interp(curve, times, trace, right=0) for curve, trace in pairs])
        sums.append((flat.sum(axis=0), np.sum(flat**2, axis=0)))
    return sums


def methods(limits: Limits) -> None:
    """Print each method's time, as a user calls it."""
    for case in cases():
        fill = partial(interpolate, case.gappy)
        for method, most_units in case.most_units.items():
            cost = units(partial(fill, method), 3)
            limits.at_most(f"`{method}` on {case.label}, in units", cost, most_units)
        cost = ratio(partial(fill, "auto"), partial(fill, "wiener"), 5)
        limits.at_most(f"`auto` over `wiener` on {case.label}", cost, case.most_auto_over_wiener)

        noisy = with_noise(case.gappy, seed=0).without(~case.gappy.live)
        cost = ratio(partial(interpolate, noisy, denoise=True), partial(interpolate, noisy), 3)
        limits.at_most(f"Denoising over a plain fill, `auto` on noisy {case.label}", cost, 2.5)


def cores() -> None:
    """Print how much sooner work ends on two threads than on one."""

    def independent_ffts() -> None:
        list(thread_map(lambda _: np.size(round_trip()), range(500)))

    print("\n| Work | Two cores over one |\n|---|---|")
    for case in cases():
        gain = _gain_of_two_threads(partial(interpolate, case.gappy))
        print(f"| `auto` on {case.label} | × {gain:.2f} |", flush=True)
    gain = _gain_of_two_threads(independent_ffts)
    print(f"| Independent FFTs, which show what the machine gives | × {gain:.2f} |", flush=True)


def _gain_of_two_threads(work: Work) -> float:
    """The wall time of `work` on one thread over that on two; the median of seven turns."""
    gains = []
    for _ in range(7):
        with threads(1):
            on_one = _wall_time(work)
        with threads(2):
            on_two = _wall_time(work)
        gains.append(on_one / on_two)
    return float(np.median(gains))


def _wall_time(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def growth() -> None:
    """Print how time and peak memory grow from 100 to 1000 traces over the same spread."""
    print("\n| From 100 to 1000 traces of a modelled shot | Time | Memory |\n|---|---|---|")
    works = {
        f"`{method}`": partial(interpolate, method=method)
        for method in ("seislet", "wiener", "pyramid", "auto")
    }
    works["`auto`, denoising"] = partial(interpolate, denoise=True)
    small = _half_a_shot(100)
    large = _half_a_shot(1000)
    for label, fill in works.items():
        memory = _peak_bytes(partial(fill, large)) / _peak_bytes(partial(fill, small))
        seconds = cpu_time(partial(fill, large)) / cpu_time(partial(fill, small))
        print(f"| {label} | × {seconds:.1f} | × {memory:.1f} |", flush=True)


def _half_a_shot(traces: int) -> Gather:
    shot = marine_shot(np.linspace(100, 2500, traces), 500)
    return shot.without(random_traces(traces, 0.5, seed=0))


def _peak_bytes(work: Work) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def start_up() -> None:
    """Print the wall time of `seisinterp --help`, and its ratio to Python's own start."""

    def least_seconds(*arguments: str) -> float:
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        return min(_wall_time(run) for _ in range(5))

    ours = least_seconds("-m", "seisinterp", "--help")
    bare = least_seconds("-c", "")
    print(f"\n`seisinterp --help`: {ours:.2f} s, {ours / bare:.1f} times a bare Python")


def main() -> int:
    """Print all tables, and return the exit status."""
    limits = Limits()
    print("| Work | Measured | Limit |\n|---|---|---|")
    kernels(limits)
    methods(limits)
    against_pydrr()
    cores()
    growth()
    start_up()
    return limits.status()


if __name__ == "__main__":
    sys.exit(main())
