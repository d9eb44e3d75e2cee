"""Data sets, their stand-ins, and downloads from a server of our own."""

import hashlib
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import datasets
from seisinterp.datasets import downloads, load_dataset, write_simulated_line
from seisinterp.datasets.stand_ins import stand_in
from tests.io.files import OFFSETS, trace_bytes, waves

CONTENT = trace_bytes(waves(), offset=OFFSETS)
NAMES = [name for name, entry in downloads.registry().items() if entry.sha256]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(404 if self.path == "/gone" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/cut": CONTENT[:999], "/other": CONTENT[::-1]}.get(self.path, CONTENT))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def register(tmp_path, monkeypatch):
    """Make cdp700, at a URL of the test's choice, the only data set; the cache is `tmp_path`."""
    entry = replace(downloads.registry()["cdp700"], sha256=hashlib.sha256(CONTENT).hexdigest())
    for name in "SEISINTERP_DATA", "SEISINTERP_OFFLINE":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(downloads, "_unreachable", set())
    return lambda url: monkeypatch.setattr(
        downloads, "registry", lambda: {"cdp700": replace(entry, url=url)}
    )


def test_a_file_is_downloaded_once(register, server, capsys):
    register(f"{server.url}/good")
    assert datasets.main(["--missing"]) == 0
    assert f"{server.url}/good" in capsys.readouterr().out and not server.asked
    for _ in range(2):
        dataset = load_dataset("cdp700")
        assert not dataset.simulated
        assert_array_equal(dataset.gather.data, waves())
    assert datasets.main(["--missing"]) == 0
    assert capsys.readouterr() == ("", "") and server.asked == ["/good"]


@pytest.mark.parametrize(
    ("path", "cause"), [("other", "SHA-256"), ("cut", "failed"), ("gone", "404")]
)
def test_a_bad_download_is_an_error_and_leaves_nothing(register, server, tmp_path, path, cause):
    register(f"{server.url}/{path}")
    with pytest.raises((OSError, ValueError), match=cause):
        load_dataset("cdp700")
    assert datasets.main([]) == 1
    assert not list(tmp_path.iterdir())


def test_the_users_folder_comes_first_and_is_checked(register, server, tmp_path, monkeypatch):
    register(f"{server.url}/good")
    (tmp_path / "own").mkdir()
    monkeypatch.setenv("SEISINTERP_DATA", str(tmp_path / "own"))
    (tmp_path / "own/cdp700.su").write_bytes(CONTENT)
    assert not load_dataset("cdp700").simulated
    (tmp_path / "own/cdp700.su").write_bytes(CONTENT[:480])
    with pytest.raises(ValueError, match="damaged"):
        load_dataset("cdp700")
    assert not server.asked


def test_offline_asks_nobody(register, server, monkeypatch):
    register(f"{server.url}/good")
    monkeypatch.setenv("SEISINTERP_OFFLINE", "1")
    assert load_dataset("cdp700").simulated and not server.asked


def test_no_network_is_found_out_once(register, capsys):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        register(f"http://127.0.0.1:{deaf.getsockname()[1]}/good")
        assert datasets.main([]) == datasets.main([]) == 0
        assert load_dataset("cdp700").simulated
    assert capsys.readouterr().out.count("No answer") == 1


@pytest.mark.parametrize("name", NAMES)
def test_stand_ins_have_the_geometry_of_the_real_data(field_dataset, name):
    for real, simulated in zip(field_dataset(name).gathers, stand_in(name), strict=True):
        assert real.data.shape == simulated.data.shape and simulated.live.all()
        assert (real.dt, real.t0) == (simulated.dt, simulated.t0)
        assert real.x_is_offset == simulated.x_is_offset
        ends = [0, -1] if name == "cdp700" else slice(None)
        assert_allclose(real.x[ends], simulated.x[ends], rtol=0.01, atol=0.2)


def test_a_simulated_line_says_so(tmp_path):
    line = load_dataset("gulf_line", path=write_simulated_line(tmp_path / "midpts.hh", gathers=3))
    assert line.simulated
    assert_array_equal([g.data for g in line.gathers], [g.data for g in stand_in("gulf_line", 3)])
    assert_allclose(line.gather.x, 264 + 134 * np.arange(24))
    with pytest.raises(FileNotFoundError, match=r"other\.hh"):
        load_dataset("gulf_line", path=tmp_path / "other.hh")


def test_a_real_line_is_not_taken_for_simulated(field_file):
    assert not load_dataset("gulf_line", path=field_file("cmp.HH")).simulated
