"""Local processes and a real dask cluster give the bytes of the serial run."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from seisinterp import fill, threads
from seisinterp.methods import linear
from seisinterp.survey.run import cluster as cluster_module
from seisinterp.survey.run import workers
from seisinterp.survey.run.rewriter import Rewriter
from tests.io.files import pulses, shots, waves

GATHERS = 21  # three slabs
SETTINGS = {"quiet": True}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    kept = np.random.default_rng(0).random(24 * GATHERS) > 0.3
    shot, channel = np.divmod(np.arange(24 * GATHERS), 24)
    data = pulses(0.05 + 0.0002 * channel**2 + 0.001 * shot) + 0.02 * waves(24 * GATHERS)
    return shots(tmp_path_factory.mktemp("survey") / "in.sgy", kept, GATHERS, data)


@pytest.fixture(scope="module")
def serial(source):
    report = fill(source, source.with_name("serial.sgy"), **SETTINGS)
    assert report.traces == 24 * GATHERS and not report.passed
    return report.target.read_bytes()


@pytest.fixture
def cluster(tmp_path):
    """A scheduler on loopback, a client of it, and its two worker processes."""
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            distributed.LocalCluster(0, host="127.0.0.1", protocol="tcp", dashboard_address=None)
        )
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
        processes = []
        for _ in range(2):
            processes.append(stack.enter_context(subprocess.Popen(command, cwd=tmp_path)))
            stack.callback(processes[-1].kill)
        client = stack.enter_context(distributed.Client(scheduler, set_as_default=False))
        client.wait_for_workers(2, timeout=90)
        yield scheduler, processes


@pytest.mark.parametrize("slabs_a_process", [1, 100], ids=["processes", "threads"])
def test_two_jobs(source, serial, tmp_path, monkeypatch, slabs_a_process):
    monkeypatch.setattr(workers, "_TASKS_A_PROCESS", slabs_a_process)
    assert fill(source, tmp_path / "out.sgy", jobs=2, **SETTINGS).target.read_bytes() == serial


def test_a_cluster_also_when_a_worker_is_killed(source, serial, cluster, tmp_path, monkeypatch):
    scheduler, processes = cluster
    settings = {"scheduler": scheduler.scheduler_address, **SETTINGS}
    assert fill(source, tmp_path / "whole.sgy", **settings).target.read_bytes() == serial

    def write_and_kill(self, index, *arguments, write=Rewriter.write):
        if index == GATHERS // 3:
            processes[0].kill()
        write(self, index, *arguments)

    monkeypatch.setattr(Rewriter, "write", write_and_kill)
    assert fill(source, tmp_path / "killed.sgy", **settings).target.read_bytes() == serial
    assert processes[0].wait() < 0 and processes[1].poll() is None


def test_a_worker_of_another_version_or_without_the_package(source, cluster, tmp_path, monkeypatch):
    scheduler, _ = cluster
    settings = {"scheduler": scheduler.scheduler_address, **SETTINGS}
    settings["method"] = "linear"
    monkeypatch.setattr(cluster_module, "__version__", "99")
    with pytest.raises(OSError, match=r"a worker has seisinterp .*, and this machine 99"):
        fill(source, tmp_path / "out.sgy", **settings)
    monkeypatch.undo()
    for package in "type(sys)('seisinterp')", "None":  # an empty folder of that name, and nothing
        with scheduler.get_client() as client:
            client.run(exec, f"import sys; sys.modules['seisinterp'] = {package}", {})
        with pytest.raises(OSError, match="a worker cannot import seisinterp"):
            fill(source, tmp_path / "out.sgy", **settings)
    assert not (tmp_path / "out.sgy").exists()


def test_a_scheduler_that_does_not_answer(source, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as deaf, pytest.raises(OSError, match="no dask scheduler answers"):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        fill(source, tmp_path / "out.sgy", scheduler=address, **SETTINGS)
    assert not list(tmp_path.iterdir())


def test_a_job_has_one_thread_and_reads_only_as_far_as_it_has_written(
    source, tmp_path, monkeypatch
):
    events = []

    def spy(gather, fill=linear.fill):
        assert threads.thread_count() == 1
        assert all(pool["num_threads"] == 1 for pool in threadpool_info())
        events.append("fill")
        return fill(gather)

    monkeypatch.setattr(linear, "fill", spy)
    monkeypatch.setattr(Rewriter, "write", lambda *arguments: events.append("write"))
    with threadpool_limits(2):
        fill(source, tmp_path / "out.sgy", "linear", quiet=True)
    assert events == ["fill", "write"] * GATHERS
