"""How `seisinterp fill` scales with the size of a survey and with the number of jobs.

    python -m benchmarks.survey [size | jobs]

The surveys are generated in a temporary folder, which needs 5 GB free. Every figure is a ratio
within one run, or a peak of memory. The status is 1 if a limit is missed.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from benchmarks.timing import Limits
from seisinterp.datasets.stand_ins import stand_in
from seisinterp.io import write
from seisinterp.io.headers import field

BYTES_A_TRACE = 240 + 4 * 1250  # in the generated files
MEGABYTES_A_SHOT = 0.7 * 175 * BYTES_A_TRACE / 1e6

# The plan is made and checked for all traces at once, so memory grows with their number.
MOST_MEMORY_A_TRACE = 500  # bytes
MOST_MEGABYTES = 1000  # at any size tried here
# Ten times the data take ten times as long, and runs on a shared machine differ by up to a third.
MOST_TIME_GROWTH = 13
# Of the speed-up that two separate commands reach side by side. Two jobs share the start-up, the
# reading and the writing, which only one core can do.
LEAST_SHARE_OF_SPEED_UP = 0.7


class Cost(NamedTuple):
    """What one run of the command took."""

    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def generate(path: Path, shots: int, noise: float = 0) -> Path:
    """A SEG-Y file of marine shots, each without a different random 30% of its traces.

    Without `noise` the shots are all alike, and `auto` would merely copy them.
    """
    shot = stand_in("gulf_shot")[0]
    write(path, shot, force=True)
    content = np.fromfile(path, dtype=np.uint8)
    traces = content[3600:].reshape(len(shot.x), -1)
    random = np.random.default_rng(0)
    with path.open("wb") as stream:
        stream.write(content[:3600].data)
        for _ in range(shots):
            if noise:
                scrambled = random.permutation(shot.data)[:, ::-1]
                traces[:, 240:].view(">f4")[:] = shot.data + noise * scrambled
            stream.write(traces[random.random(len(traces)) > 0.3].data)
            for name in "fldr", "cdp":
                field(traces, name, ">")[:] += 1
    return path


def measure(source: Path, target: Path, *flags: str, action: str = "fill") -> Cost:
    """The cost of one run of the command, start-up included."""
    command = [sys.executable, "-m", "seisinterp", action, source, target, "--quiet", *flags]
    start = time.perf_counter()
    process = subprocess.Popen(command)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit("the command failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def by_size(folder: Path, limits: Limits) -> None:
    """Ten times the data should take ten times as long, and little more memory."""
    source = folder / "size.sgy"
    target = folder / "filled.sgy"
    costs = []
    trace_counts = []
    for megabytes in 200, 2000:
        generate(source, round(megabytes / MEGABYTES_A_SHOT))
        cost = measure(source, target, "--method", "linear")
        costs.append(cost)
        trace_counts.append(target.stat().st_size // BYTES_A_TRACE)
        print(
            f"{megabytes} MB, linear: {cost.seconds:.1f} s, {cost.cpu_seconds:.1f} s of CPU, "
            f"peak memory {cost.peak_megabytes:.0f} MB"
        )
        source.unlink()
        target.unlink()
    small, large = costs
    more_bytes = 1e6 * (large.peak_megabytes - small.peak_megabytes)
    bytes_a_trace = more_bytes / (trace_counts[1] - trace_counts[0])
    time_growth = large.cpu_seconds / small.cpu_seconds
    limits.at_most("CPU time, 2 GB over 200 MB", time_growth, MOST_TIME_GROWTH)
    limits.at_most("Bytes of memory for each trace written", bytes_a_trace, MOST_MEMORY_A_TRACE)
    limits.at_most("Peak memory at 2 GB, MB", large.peak_megabytes, MOST_MEGABYTES)


def by_gathers(folder: Path, method: str, shots: int, limits: Limits) -> None:
    """Ten times the `shots` in one job, and the larger survey again in two."""
    flags = "--method", method, "--force"
    by_one = folder / "one.sgy"
    by_two = folder / "two.sgy"
    measure(generate(folder / "pilot.sgy", 2, noise=0.2), by_one, *flags)  # numba compiles once

    source = generate(folder / "jobs.sgy", shots, noise=0.2)
    small = measure(source, by_one, *flags)
    # Two separate commands show how much a second core gives on this machine, at this moment.
    with ThreadPoolExecutor(2) as pool:
        pair = list(pool.map(lambda target: measure(source, target, *flags), [by_one, by_two]))
    best_gain = 2 * small.seconds / max(cost.seconds for cost in pair)

    generate(source, 10 * shots, noise=0.2)
    large = measure(source, by_one, *flags)
    shared = measure(source, by_two, *flags, "--jobs", "2")
    for count, cost in (shots, small), (10 * shots, large):
        print(f"{count} shots, {method}: {cost.seconds:.1f} s and {cost.peak_megabytes:.0f} MB")
    print(f"Two separate commands side by side: {best_gain:.2f} times the speed of one")

    gain = large.seconds / shared.seconds
    time_growth = large.cpu_seconds / small.cpu_seconds
    differs = not filecmp.cmp(by_one, by_two, shallow=False)
    limits.at_least("Speed, two jobs over one", gain, LEAST_SHARE_OF_SPEED_UP * best_gain)
    limits.at_most("Outputs that differ between one job and two", differs, 0)
    limits.at_most("CPU time, ten times the shots", time_growth, MOST_TIME_GROWTH)
    limits.at_most("Peak memory, ten times the shots, MB", large.peak_megabytes, MOST_MEGABYTES)


def main() -> int:
    """Run the parts that are asked for, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["size", "jobs"], help="by default, both")
    parser.add_argument("--method", default="auto", help="the costly method of `jobs`")
    parser.add_argument("--shots", type=int, default=16, help="in the smaller survey of `jobs`")
    parser.add_argument("--seconds", type=float, help="the same, as the larger one's rough time")
    arguments = parser.parse_args()
    shots = max(2, round(arguments.seconds / 7)) if arguments.seconds else arguments.shots
    limits = Limits()
    with TemporaryDirectory() as folder:
        if arguments.part != "jobs":
            by_size(Path(folder), limits)
        if arguments.part != "size":
            by_gathers(Path(folder), arguments.method, shots, limits)
    return limits.status()


if __name__ == "__main__":
    sys.exit(main())
