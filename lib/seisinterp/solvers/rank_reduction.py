"""Iterated rank reduction of Hankel matrices, for many frequency slices at once."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from seisinterp.gather import Array

_FIRST_STEPS = 4  # of subspace iteration, from its random start
_WORTH_FOLLOWING = 2  # columns for each followed vector; with fewer, finding all is as quick


def reduce_rank(
    slices: Array, live: Array, *, ranks: Array, damping: float | None, trust: Array, spare: int
) -> Array:
    """Lower the rank of each slice's Hankel matrix, put the recorded values back, and repeat.

    Parameters
    ----------
    slices : (slice, *live.shape), complex
        One frequency each, on a grid with any number of axes, and zero where not `live`.
    ranks : (iteration,)
        How many singular values σ are kept: one for each plane wave.
    damping
        K in the factor 1 − (σ_next / σ)^K on each of them, where σ_next is the first that is
        dropped. None keeps them as they are.
    trust : (iteration,)
        The share of the recorded values that is put back.
    spare
        A matrix changes little from one iteration to the next. So if it is large, only its leading
        singular vectors are followed, by one step of subspace iteration each time. So many are
        followed beyond the rank: the damping needs one, and more bring the result nearer the SVD's.

    Returns
    -------
    The estimate of all values, in the shape of `slices`.
    """
    places = _hankel_places(live.shape)
    averaging = _averaging(places)
    columns = places.shape[1]
    ranks = np.minimum(ranks, max(columns - 1, 1))  # at full rank the gaps would stay empty
    recorded = slices.reshape(len(slices), -1)
    # At unit peak, the high powers of the singular values stay within single precision.
    peaks = np.maximum(np.abs(recorded).max(axis=1, keepdims=True), np.finfo(np.float32).tiny)
    recorded = (recorded / peaks).astype(np.complex64)

    estimate = recorded
    followed = ranks.max() + spare
    vectors = None
    if columns >= _WORTH_FOLLOWING * followed:
        vectors = _first_guess(recorded.take(places, axis=1), followed)
    for rank, share in zip(ranks, trust, strict=True):
        hankel = estimate.take(places, axis=1)
        if vectors is None:
            powers, right = _singular_vectors(hankel)
        else:
            vectors = _subspace_step(hankel, vectors)
            powers, rotation = _singular_vectors(hankel @ vectors)
            right = vectors @ rotation
        kept = np.ascontiguousarray(right[..., :rank])
        terms = hankel @ kept
        if damping is not None and rank < columns:
            ratios = powers[:, rank, None] / powers[:, :rank]
            terms *= (1 - ratios ** np.float32(damping / 2))[:, None]
        low_rank = terms @ _adjoint(kept)
        reduced = low_rank.reshape(len(slices), -1) @ averaging
        estimate = reduced + np.float32(share) * live.ravel() * (recorded - reduced)
    return (peaks * estimate).reshape(slices.shape)


def _hankel_places(shape: tuple[int, ...]) -> Array:
    """The flat index of the trace at each (row, column); with two axes, in Hankel blocks."""
    numbers = np.arange(np.prod(shape)).reshape(shape)
    windows = sliding_window_view(numbers, [(length + 1) // 2 for length in shape])
    return windows.reshape(np.prod(windows.shape[: len(shape)]), -1)


def _averaging(places: Array) -> sparse.sparray:
    """The matrix (entry, trace) that takes the mean of the entries that stand for each trace."""
    traces = places.ravel()
    shares = (1 / np.bincount(traces)[traces]).astype(np.float32)
    return sparse.csr_array((shares, (np.arange(traces.size), traces)))


def _singular_vectors(matrices: Array) -> tuple[Array, Array]:
    """σ², descending, and the right singular vectors as columns; in half the time of an SVD."""
    powers, vectors = np.linalg.eigh(_adjoint(matrices) @ matrices)
    powers = np.maximum(powers[:, ::-1], np.finfo(np.float32).tiny)
    return powers, np.ascontiguousarray(vectors[..., ::-1])


def _first_guess(matrices: Array, count: int) -> Array:
    """So many vectors (slice, column, vector) that about span the leading right singular ones."""
    # NumPy promises the same numbers for ever only from its legacy generator.
    vectors = np.random.RandomState(0).standard_normal((matrices.shape[-1], count))
    for _ in range(_FIRST_STEPS):
        vectors = _subspace_step(matrices, vectors.astype(np.complex64))
    return vectors


def _subspace_step(matrices: Array, vectors: Array) -> Array:
    """Orthonormal vectors that lie nearer than `vectors` to the leading right singular ones."""
    return np.linalg.qr(_adjoint(_adjoint(matrices @ vectors) @ matrices)).Q


def _adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)
