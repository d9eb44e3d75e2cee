"""Least-squares prediction-error filters along x, one for each frequency (Spitz, 1991).

A filter is (1, a₁, …, aₙ). Its forward error is Σ aₖ·d[x − k] and its backward error
Σ conj(aₖ)·d[x + k]; both vanish on up to n plane waves.
"""

from functools import lru_cache

import numpy as np

from seisinterp.gather import Array

_PREWHITENING = 1e-4


def lag_products(spectra: Array, order: int, step: int = 1) -> Array:
    """The normal matrices of forward and backward prediction from every `step`-th trace.

    `spectra` is (frequency, trace). Returns (frequency, order + 1, order + 1).
    """
    rows = _lagged(spectra, order, step)
    products = rows.conj().swapaxes(1, 2) @ rows
    return products + products[:, ::-1, ::-1].conj()


def fit_filters(products: Array) -> tuple[Array, Array]:
    """The filters (frequency, order + 1), and the share of the energy that each cannot predict."""
    energy = products[:, 0, 0].real
    products = products / np.where(energy > 0, energy, 1)[:, None, None]
    damped = products[:, 1:, 1:] + _PREWHITENING * np.eye(products.shape[1] - 1)
    tail = np.linalg.solve(damped, -products[:, 1:, :1])[..., 0]
    filters = np.insert(tail, 0, 1, axis=1)
    return filters, np.einsum("fj,fjk,fk->f", filters.conj(), products, filters).real


def fill_gaps(spectra: Array, live: Array, filters: Array, damping: Array) -> Array:
    """`spectra` with the dead traces that minimise both errors plus `damping`·their energy.

    `spectra` is (frequency, trace), `live` (trace,), and `damping` (frequency,).
    """
    count, order = len(live), filters.shape[1] - 1
    # The normal matrix is banded, and linear in the products conj(aⱼ)·aₖ.
    products = filters.conj()[:, :, None] * filters[:, None, :]
    products += products[:, ::-1, ::-1].conj()
    normal = np.tensordot(products, _bands(count, order)[:, :, ~live])
    left = normal[:, :, ~live] + (damping[:, None, None] + 1e-9) * np.eye(count - live.sum())
    filled = spectra.copy()
    filled[:, ~live] = -np.linalg.solve(left, normal @ (spectra * live)[..., None])[..., 0]
    return filled


def prediction_errors(spectra: Array, filters: Array) -> Array:
    """The forward errors, (frequency, trace); the first few traces repeat their neighbour's."""
    order = filters.shape[1] - 1
    errors = (_lagged(spectra, order, 1) @ filters[..., None])[..., 0]
    return np.pad(errors, ((0, 0), (order, 0)), mode="edge")


@lru_cache(maxsize=8)
def _bands(count: int, order: int) -> Array:
    """Where conj(aⱼ)·aₖ stands in the normal matrix: (j, k, trace, trace)."""
    shifts = _lagged(np.eye(count), order, 1)
    return np.einsum("mrj,nrk->jkmn", shifts, shifts, optimize=True)


def _lagged(values: Array, order: int, step: int) -> Array:
    """values[:, x − k·step] as (…, x, k), for each x at which the whole filter is inside."""
    outputs = np.arange(order * step, values.shape[1])
    return values[:, outputs[:, None] - step * np.arange(order + 1)]
