"""Every method with its default options on the field cases, beside PyLops at its best."""

import sys
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import pylops

from seisinterp import Gather, interpolate, snr
from seisinterp.datasets.cases import case_names, load_case
from seisinterp.gather import Array
from seisinterp.methods import METHODS
from seisinterp.moveout import inverse_nmo, nmo, pick
from seisinterp.patches import Window, in_patches
from seisinterp.threads import single_thread

Operator = Callable[[tuple[int, int]], pylops.LinearOperator]


@cache
def fourier(shape: tuple[int, int]) -> pylops.LinearOperator:
    """From f-k, with twice the wavenumbers, to a patch."""
    return pylops.signalprocessing.FFT2D(
        shape, nffts=(2 * shape[0], shape[1]), real=True, engine="scipy", dtype="float32"
    ).H


@cache
def radon(shape: tuple[int, int]) -> pylops.LinearOperator:
    """From 41 linear slopes within ±5 samples a trace to a patch, scaled to norm 1."""
    times, traces = np.arange(float(shape[1])), np.arange(float(shape[0]))
    operator = pylops.signalprocessing.Radon2D(
        times, traces, np.linspace(-5, 5, 41), kind="linear", engine="numba", dtype="float64"
    )
    return operator * (1 / np.sqrt(41 * shape[0]))


def sparse_inversion(
    gather: Gather, make: Operator, patch: tuple[int, int], weight: float
) -> Array:
    """PyLops' FISTA in half-overlapping patches; `weight` is ε over the largest coefficient."""

    def restore(window: Window) -> Array:
        data, live = gather.data[window], np.flatnonzero(gather.live[window[0]])
        if not data.any():
            return data
        synthesis = make(data.shape)
        operator = pylops.Restriction(data.shape, live, axis=0, dtype="float32") @ synthesis
        recorded = data[live].ravel()
        largest = np.abs(operator.H @ recorded).max()
        model = pylops.optimization.sparsity.fista(
            operator, recorded, niter=40, eps=weight * largest, alpha=1.0, tol=0
        )[0]
        return np.real(synthesis @ model).reshape(data.shape)

    return in_patches(restore, gather.data.shape, patch)


def pylops_runs(gather: Gather) -> Iterator[tuple[bool, Array]]:
    """Each setting's result, and whether it was given our NMO, as an expert would give it."""
    for make, patch, weight in (
        (fourier, gather.data.shape, 0.03),
        (fourier, (32, 128), 0.03),
        (fourier, (32, 128), 0.12),
        (radon, (24, 128), 0.03),
    ):
        yield False, sparse_inversion(gather, make, patch, weight)
        if gather.x_is_offset:
            picks = pick(gather)
            flat = nmo(gather, picks, whole=True)
            filled = flat.with_data(sparse_inversion(flat, make, patch, weight))
            yield True, inverse_nmo(filled, picks, like=gather).data


def main(names: list[str]) -> None:
    """Print a table of the scores in dB, for the named cases or all."""
    columns = [*METHODS, "auto's forecast", "PyLops", "PyLops with our NMO"]
    print(f"| Case | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for case in map(load_case, names or case_names()):
        label, truth, removed = case.label, case.truth, case.removed
        gather, row = truth.without(removed), {}
        for method, needs in METHODS.items():
            if gather.x_is_offset or not needs.needs_offsets:
                result = interpolate(gather, method)
                row[method] = snr(truth, result.gather, removed)
                row.setdefault("auto's forecast", result.expected_snr)
        with single_thread():  # PyLops' operators are shared between patches
            for corrected, data in pylops_runs(gather):
                column = columns[-1] if corrected else columns[-2]
                row[column] = max(row.get(column, -np.inf), snr(truth, data, removed))
        cells = (f"{row[column]:.1f}" if column in row else "" for column in columns)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
