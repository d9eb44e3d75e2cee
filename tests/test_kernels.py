import os
import subprocess
import sys
from contextlib import suppress

import pytest

from seisinterp.kernels import kernel

SCRIPT = """
from seisinterp.kernels import kernel

@kernel(fast_math=True)
def twice(value):
    return 2 * value

print(twice(21), len(twice.signatures))
"""


@pytest.mark.parametrize("writable", [True, False])
def test_a_kernel_runs_and_is_cached_where_it_can_be(tmp_path, writable):
    (tmp_path / "script.py").write_text(SCRIPT)
    if not writable:  # a file in the way stops even root
        (tmp_path / "__pycache__").touch()
        (tmp_path / "home").touch()
    environment = {"HOME": str(tmp_path / "home"), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, tmp_path / "script.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["42", "1"], done.stderr
    assert bool(list(tmp_path.rglob("*.nbi"))) == writable


def test_a_change_to_a_kernel_in_another_file_is_not_hidden_by_the_cache(tmp_path):
    inner = "from seisinterp.kernels import inner_kernel\n@inner_kernel\ndef two(): return {}\n"
    (tmp_path / "script.py").write_text("from other import two" + SCRIPT.replace("2 *", "two() *"))
    for factor in 2, 30:
        (tmp_path / "other.py").write_text(inner.format(factor))
        done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True)
        assert int(done.stdout.split()[0]) == 21 * factor, done.stderr


def test_a_cache_that_takes_no_more_data_costs_only_time(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full)
    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.load", lambda *_: None)
    assert kernel()(lambda value: value + 1)(1) == 2


def test_a_change_to_an_imported_constant_is_not_hidden_by_the_cache(tmp_path):
    script = "from constants import TWO" + SCRIPT.replace("2 *", "TWO *")
    (tmp_path / "script.py").write_text(script)
    for factor in 2, 30:
        (tmp_path / "constants.py").write_text(f"TWO = {factor}")
        done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True)
        assert int(done.stdout.split()[0]) == 21 * factor, done.stderr


TWO_KERNELS = """
import multiprocessing
from threading import Thread

import numba
from seisinterp.kernels import kernel
from seisinterp.notices import compiling_quietly

@kernel()
def twice(value):
    return 2 * value

@kernel()
def thrice(value):
    return 3 * value

def on_a_thread(function):
    thread = Thread(target=function, args=[1])
    thread.start()
    thread.join()

def call_twice():
    twice(1)

def in_a_worker():
    worker = multiprocessing.get_context("spawn").Process(target=call_twice)
    worker.start()
    worker.join()

if __name__ == "__main__":
"""


def write_script(folder, *lines):
    script = folder / "script.py"
    script.write_text(TWO_KERNELS + "".join(f"    {line}\n" for line in lines))
    return script


def shown_on_a_terminal(script, environment=None):
    """What the `script` writes to stderr, if that is a terminal."""
    pty = pytest.importorskip("pty")
    screen, stderr = pty.openpty()
    done = subprocess.run(
        [sys.executable, script], env=environment, stdout=subprocess.PIPE, stderr=stderr
    )
    os.close(stderr)
    shown = b""
    with suppress(OSError):  # this is how Linux reports the end
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert done.returncode == 0 and not done.stdout, shown
    return shown.decode()


def test_a_terminal_is_told_once_of_compiling_and_not_of_loading(tmp_path):
    script = write_script(tmp_path, "on_a_thread(twice)", "thrice(1)")
    (line,) = shown_on_a_terminal(script).splitlines()
    assert "compiling" in line and "Later runs start at once." in line
    assert shown_on_a_terminal(script) == ""


def test_a_pipe_is_told_nothing(tmp_path):
    done = subprocess.run([sys.executable, write_script(tmp_path, "twice(1)")], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


@pytest.mark.parametrize(
    ("lines", "is_told"),
    [
        (["with compiling_quietly(): on_a_thread(twice)"], False),
        (["with compiling_quietly(): twice(1)", "thrice(1)"], True),
        (["with compiling_quietly(False): twice(1)"], True),
        (["in_a_worker()"], False),
        (["numba.njit(lambda: 1)()"], False),
    ],
)
def test_when_the_notice_is_held_back(tmp_path, lines, is_told):
    shown = shown_on_a_terminal(write_script(tmp_path, *lines))
    assert len(shown.splitlines()) == (1 if is_told else 0), shown


def test_without_a_cache_the_notice_says_how_to_get_one(tmp_path):
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {"HOME": str(tmp_path / "home"), "PYTHONPATH": os.pathsep.join(sys.path)}
    assert "NUMBA_CACHE_DIR" in shown_on_a_terminal(write_script(tmp_path, "twice(1)"), environment)
