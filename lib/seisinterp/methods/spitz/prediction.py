"""Least-squares prediction-error filters along x, one for each frequency (Spitz, 1991).

A filter is (1, a₁, …, aₙ). Its forward error is Σ aₖ·d[x − k] and its backward error
Σ conj(aₖ)·d[x + k]; both vanish on up to n plane waves.
"""

from functools import lru_cache

import numpy as np

from seisinterp.gather import Array

_PREWHITENING = 1e-4  # of the energy; with fewer dips than coefficients, the system is singular
_LEAST_DAMPING = 1e-9  # of the gaps' energy; it keeps the system regular where two aliases meet


def lag_products(spectra: Array, order: int, step: int = 1) -> Array:
    """Return the normal matrices of forward and backward prediction from every `step`-th trace.

    `spectra` is (frequency, trace), and the result (frequency, order + 1, order + 1).
    """
    rows = _lagged(spectra, order, step)
    return _with_backward(rows.conj().swapaxes(1, 2) @ rows)


def fit_filters(products: Array) -> tuple[Array, Array]:
    """Fit the filters of Spitz (1991) to the normal matrices that `lag_products` gives.

    Returns the filters (frequency, order + 1), and the share of the energy (frequency,) that each
    cannot predict.
    """
    order = products.shape[1] - 1
    energy = products[:, 0, 0].real
    products = products / np.where(energy > 0, energy, 1)[:, None, None]
    damped = products[:, 1:, 1:] + _PREWHITENING * np.eye(order)
    coefficients = np.linalg.solve(damped, -products[:, 1:, :1])[..., 0]
    filters = np.insert(coefficients, 0, 1, axis=1)
    unpredictable = np.einsum("fj,fjk,fk->f", filters.conj(), products, filters).real
    return filters, unpredictable


def fill_gaps(spectra: Array, live: Array, filters: Array, damping: Array) -> Array:
    """Return `spectra` with the dead traces that minimise both errors plus `damping`·their energy.

    `spectra` is (frequency, trace), `live` (trace,), `filters` (frequency, order + 1), and
    `damping` (frequency,).
    """
    dead = ~live
    order = filters.shape[1] - 1
    # The normal matrix is banded, and linear in the products conj(aⱼ)·aₖ.
    products = _with_backward(filters.conj()[:, :, None] * filters[:, None, :])
    dead_rows = np.tensordot(products, _bands(len(live), order)[:, :, dead])

    diagonal = (damping[:, None, None] + _LEAST_DAMPING) * np.eye(dead.sum())
    among_dead = dead_rows[:, :, dead] + diagonal
    from_live = dead_rows @ (spectra * live)[..., None]
    filled = spectra.copy()
    filled[:, dead] = -np.linalg.solve(among_dead, from_live)[..., 0]
    return filled


def prediction_errors(spectra: Array, filters: Array) -> Array:
    """Return the forward errors (frequency, trace); the first few repeat their neighbour's."""
    order = filters.shape[1] - 1
    errors = (_lagged(spectra, order, 1) @ filters[..., None])[..., 0]
    return np.pad(errors, ((0, 0), (order, 0)), mode="edge")


def _with_backward(products: Array) -> Array:
    """Add to the `products` (frequency, j, k) of forward prediction those of the backward one."""
    return products + products[:, ::-1, ::-1].conj()


@lru_cache(maxsize=8)
def _bands(count: int, order: int) -> Array:
    """Where conj(aⱼ)·aₖ stands in the normal matrix: (j, k, trace, trace)."""
    shifts = _lagged(np.eye(count), order, 1)
    return np.einsum("mrj,nrk->jkmn", shifts, shifts, optimize=True)


def _lagged(values: Array, order: int, step: int) -> Array:
    """values[:, x − k·step] as (…, x, k), for each x at which the whole filter is inside."""
    outputs = np.arange(order * step, values.shape[1])
    return values[:, outputs[:, None] - step * np.arange(order + 1)]
