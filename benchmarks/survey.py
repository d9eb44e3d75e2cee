"""How `seisinterp fill` scales with the size of a survey and with the number of jobs.

    python -m benchmarks.survey [size | jobs]

The surveys are generated in a temporary folder, which needs 5 GB free. Every figure is a ratio
within one run, or a peak of memory. The status is 1 if a target is missed.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from seisinterp.datasets.stand_ins import stand_in
from seisinterp.io import write
from seisinterp.io.headers import field

MEGABYTES_A_SHOT = 0.7 * 175 * (240 + 4 * 1250) / 1e6


class Cost(NamedTuple):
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
    traces, random = content[3600:].reshape(len(shot.x), -1), np.random.default_rng(0)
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


def measure(source: Path, target: Path, *flags: str) -> Cost:
    """The cost of one run of the command, start-up included."""
    command = [sys.executable, "-m", "seisinterp", "fill", source, target, "--quiet", *flags]
    start = time.perf_counter()
    process = subprocess.Popen(command)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit("the command failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def report(what: str, value: float, target: str, met: bool) -> bool:
    print(f"{what}: {value:.2f} (target: {target}){'' if met else '  MISSED'}")
    return met


def by_size(folder: Path) -> bool:
    """Ten times the data should take ten times as long, in the same memory."""
    costs = []
    for megabytes in 200, 2000:
        source = generate(folder / "size.sgy", round(megabytes / MEGABYTES_A_SHOT))
        target = folder / "filled.sgy"
        costs.append(cost := measure(source, target, "--method", "linear"))
        print(
            f"{megabytes} MB, linear: {cost.seconds:.1f} s, {cost.cpu_seconds:.1f} s of CPU, "
            f"peak memory {cost.peak_megabytes:.0f} MB"
        )
        source.unlink()
        target.unlink()
    _, cpu, memory = np.divide(costs[1], costs[0])
    peak = costs[1].peak_megabytes / 1000
    return all(
        [
            report("CPU time, 2 GB over 200 MB", cpu, "at most 11", cpu <= 11),
            report("Peak memory, 2 GB over 200 MB", memory, "at most 1.25", memory <= 1.25),
            report("Peak memory at 2 GB, in GB", peak, "under 1", peak < 1),
        ]
    )


def by_gathers(folder: Path, method: str, shots: int) -> bool:
    """Ten times the `shots` in one job, and both surveys again in two."""
    flags, costs, met = ("--method", method, "--force"), [], []
    measure(
        generate(folder / "pilot.sgy", 2, noise=0.2), folder / "one.sgy", *flags
    )  # numba compiles once
    for count in shots, 10 * shots:
        source = generate(folder / "jobs.sgy", count, noise=0.2)
        costs.append(one := measure(source, folder / "one.sgy", *flags, "--jobs", "1"))
        two = measure(source, folder / "two.sgy", *flags, "--jobs", "2")
        same = filecmp.cmp(folder / "one.sgy", folder / "two.sgy", shallow=False)
        print(
            f"{count} shots, {method}: {one.seconds:.1f} s and {one.peak_megabytes:.0f} MB with "
            f"one job, {two.seconds:.1f} s with two; the outputs "
            f"{'are identical' if same else 'DIFFER'}"
        )
        gain = one.seconds / two.seconds
        met += [same, report("Speed, two jobs over one", gain, "at least 1.6", gain >= 1.6)]
    _, cpu, memory = np.divide(costs[1], costs[0])
    met.append(report("CPU time, ten times the shots", cpu, "at most 11", cpu <= 11))
    met.append(report("Peak memory, ten times the shots", memory, "at most 1.25", memory <= 1.25))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["size", "jobs"], help="by default, both")
    parser.add_argument("--method", default="auto", help="the costly method of `jobs`")
    parser.add_argument("--shots", type=int, default=16, help="in the smaller survey of `jobs`")
    parser.add_argument("--seconds", type=float, help="the same, as the larger one's rough time")
    arguments = parser.parse_args()
    shots = max(2, round(arguments.seconds / 7)) if arguments.seconds else arguments.shots
    with TemporaryDirectory() as folder:
        size = arguments.part == "jobs" or by_size(Path(folder))
        jobs = arguments.part == "size" or by_gathers(Path(folder), arguments.method, shots)
    return 0 if size and jobs else 1


if __name__ == "__main__":
    sys.exit(main())
