import threading
import warnings

from threadpoolctl import threadpool_info, threadpool_limits

from seisinterp.notices import collecting, notify
from seisinterp.threads import one_blas_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info()}


def test_overlapping_limits_are_lifted_by_the_last_to_leave():
    with one_blas_thread():  # loads the libraries
        pass
    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == {2}


def test_one_thread_collecting_notices_does_not_silence_another():
    with collecting() as ours, warnings.catch_warnings(record=True, action="always") as shown:
        notify("ours")
        thread = threading.Thread(target=notify, args=["theirs"])
        thread.start()
        thread.join()
    assert ours == ["ours"] and [str(warning.message) for warning in shown] == ["theirs"]
