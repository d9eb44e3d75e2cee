"""CPU time of method `mssa` beside that of pydrr, on the same input and settings in one run."""

import io
from contextlib import redirect_stdout
from functools import partial
from unittest.mock import patch

import numpy as np
import pydrr

from benchmarks.timing import ratio
from seisinterp import Gather, Volume, interpolate, snr
from seisinterp.datasets.cases import load_case, load_volume_case
from seisinterp.gather import Array
from seisinterp.threads import one_blas_thread, single_thread

SETTINGS = {"rank": 3, "damping": 3, "iterations": 10}
REPEATS = 3


def by_pydrr(gappy: Gather | Volume, *, rank: int, damping: float, iterations: int) -> Array:
    """pydrr's estimate, in the shape of the data. It pads time to a power of two, and we do not."""
    data = np.atleast_3d(gappy.data.T).astype(float)  # (time, trace, gather)
    live = np.broadcast_to(gappy.live.T.reshape(data.shape[1:]), data.shape).astype(float)
    with (
        patch.object(np, "complex_", np.complex128, create=True),  # NumPy 2 has dropped these
        patch.object(np, "mat", np.asmatrix, create=True),
        redirect_stdout(io.StringIO()),
    ):
        estimate = pydrr.drr3drecon(
            data,
            live,
            flow=0,
            fhigh=0.5 / gappy.dt,
            dt=gappy.dt,
            N=rank,
            K=damping,
            Niter=iterations,
            eps=0,
            a=np.ones(iterations),
        )
    return estimate.T.reshape(gappy.data.shape)


def against_pydrr() -> None:
    """Print how many times faster `mssa` is, and how closely the filled traces agree."""
    print("\n| `mssa` on | Times as fast as pydrr | Agreement, dB |\n|---|---|---|")
    for label, gappy in _pieces().items():
        ours = partial(interpolate, gappy, "mssa", algorithm="printed", screen=False, **SETTINGS)
        theirs = partial(by_pydrr, gappy, **SETTINGS)
        with single_thread(), one_blas_thread():
            agreement = snr(theirs(), ours().data, ~gappy.live)
            speed = ratio(theirs, ours, REPEATS)
        print(f"| {label} | {speed:.0f} | {agreement:.0f} |", flush=True)


def _pieces() -> dict[str, Gather | Volume]:
    """Parts of two cases that hold no mute, since pydrr fails on a silent frequency slice."""
    shot = load_case("gulf_shot-random50")
    gather = shot.truth.without(shot.removed)
    cube = load_volume_case("real3d-random50")
    volume = cube.truth.without(cube.removed)
    return {
        "24 traces of gulf_shot-random50": Gather(gather.data[20:44, 700:1212], gather.dt),
        "64 traces of it": Gather(gather.data[:64, 900:1156], gather.dt),
        "10 × 24 traces of real3d-random50": Volume(volume.data[:, 30:54, 100:164], volume.dt),
    }


if __name__ == "__main__":
    against_pydrr()
