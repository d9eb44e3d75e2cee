import numpy as np

from seisinterp.fx_windows import in_best_windows

DATA = np.random.default_rng(0).normal(size=(3, 40, 150))


def test_tapers_cancel():
    result = in_best_windows(
        lambda data, _: np.stack([data, data]), DATA, [(2, 9, 32), (3, 50, 999)]
    )
    np.testing.assert_allclose(result, DATA, atol=1e-5)


def test_each_size_wins_where_its_error_is_least():
    def restore(data, window):
        left = np.arange(40)[window[0], None] < 20
        error = data * np.where(left == (len(data) == 10), 1e-2, 1)
        return np.stack([data + error, error])

    result = in_best_windows(restore, DATA[0], [(10, 32), (40, 150)])
    np.testing.assert_allclose(result[np.r_[:10, 30:40]], DATA[0, np.r_[:10, 30:40]], rtol=0.011)
