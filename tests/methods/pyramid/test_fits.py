import numpy as np
import pytest
from scipy.sparse import diags_array
from scipy.sparse.linalg import aslinearoperator, lsqr

from seisinterp.methods.pyramid.covariance import line_covariance, plane_covariance
from seisinterp.methods.pyramid.direct_fit import fit_directly
from seisinterp.methods.pyramid.filters import division
from seisinterp.methods.pyramid.printed import fit_model
from seisinterp.transforms.pyramid import Pyramid

REFLECTIONS = np.array([-0.6 + 0.2j, 0.4j])
TAPS = np.array([1, REFLECTIONS[0] + REFLECTIONS[1] * REFLECTIONS[0].conj(), REFLECTIONS[1]])
LINE = np.array([0.0, 300, 330, 345, 380, 420])
LIVE = np.array([False, True, True, False, True, True])
DATA = np.random.default_rng(0).normal(size=(2, 6, 2)) @ [1, 1j]


def fit_iteratively(pyramid, data, live, taps):
    """Equation 15 by conjugate gradients, with the operators that the paper names."""
    mask = aslinearoperator(diags_array(np.tile(live, len(data)).astype(float)))
    divide = division(taps, pyramid.shape)
    system = mask @ pyramid.as_operator() @ divide
    q = lsqr(system, mask @ data.ravel(), atol=0, btol=0, conlim=0, iter_lim=40)[0]
    return (divide @ q).reshape(pyramid.shape)


@pytest.mark.parametrize("room", [0, 70])
def test_the_printed_fit_is_the_limit_of_conjugate_gradients(room):
    pyramid, live = Pyramid([20.0, 30.0], LINE, 200, room), LIVE | (LINE == 0)
    iterated = fit_iteratively(pyramid, DATA, live, TAPS)
    np.testing.assert_allclose(
        fit_model(pyramid, DATA, live, TAPS), iterated * pyramid.inside, atol=2e-4
    )


@pytest.mark.parametrize(
    ("positions", "du"),
    [(LINE, 250), (np.column_stack([LINE, LINE[::-1] / 2]), 1100)],
    ids=["2-D", "3-D"],
)
def test_the_direct_fit_matches_dense_algebra(positions, du):
    pyramid, noise = Pyramid([11.0, 23.0], positions, du), np.array([0.1, 0.02])
    widths = pyramid.shape[1:]
    if len(widths) == 1:
        covariance = line_covariance(REFLECTIONS, *widths)
    else:
        covariance = plane_covariance(np.outer(TAPS, TAPS.conj()), widths)
    fit = fit_directly(pyramid, DATA, LIVE, covariance, noise, pyramid.inside)
    bins = np.indices(widths).reshape(len(widths), -1)
    lags = bins[:, :, None] - bins[:, None, :] + np.reshape(widths, (-1, 1, 1)) - 1
    prior = covariance[tuple(lags)]
    for f in range(2):
        rows = (pyramid.select([f]).as_operator() @ np.eye(len(prior)))[LIVE]
        inverse = np.linalg.inv(rows @ prior @ rows.T + noise[f] * np.eye(4))
        model = (prior @ rows.T @ inverse @ DATA[f, LIVE]).reshape(widths)
        np.testing.assert_allclose(fit.model[f], model * pyramid.inside[f], atol=1e-9)
        np.testing.assert_allclose(fit.multipliers[f], inverse @ DATA[f, LIVE])
        np.testing.assert_allclose(fit.precision[f], np.diag(inverse).real)


def test_the_direct_fit_is_the_limit_of_the_papers_iteration():
    # The first trace is dead and far away, so the recursion is under way at the live ones.
    pyramid = Pyramid([20.0, 30.0], LINE, 200)
    lags = line_covariance(REFLECTIONS, pyramid.shape[1])
    direct = fit_directly(pyramid, DATA, LIVE, lags, np.full(2, 1e-12), pyramid.inside).model
    iterated = fit_iteratively(pyramid, DATA, LIVE, TAPS)
    np.testing.assert_allclose(pyramid.sample(iterated)[:, LIVE], DATA[:, LIVE], atol=1e-8)
    np.testing.assert_allclose(
        pyramid.sample(direct)[:, 1:], pyramid.sample(iterated)[:, 1:], atol=1e-6
    )
