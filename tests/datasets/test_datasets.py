"""Data sets, their stand-ins, and downloads from a server of our own."""

import hashlib
import socket
import ssl
import subprocess
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seisinterp import datasets
from seisinterp.datasets import downloads, load_dataset, write_simulated_line
from seisinterp.datasets.cases import case_names, load_case
from seisinterp.datasets.stand_ins import stand_in
from tests.io.files import OFFSETS, rsf, trace_bytes, waves

CONTENT = trace_bytes(waves(), offset=OFFSETS)
NAMES = [name for name, entry in downloads.registry().items() if entry.sha256 and "/" not in name]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/flaky" and len(self.server.asked) < 3:  # dropped, and then busy
            return self.send_error(503) if len(self.server.asked) == 2 else None
        content = self.server.content
        self.send_response(404 if self.path == "/gone" else 200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write({"/cut": content[:999], "/other": content[::-1]}.get(self.path, content))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        server.content = CONTENT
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
    monkeypatch.setattr(downloads, "_PAUSES", (0, 0))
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
    assert_allclose([g.x for g in line.gathers], [[264], [331], [264]] + 134 * np.arange(24))
    with pytest.raises(FileNotFoundError, match=r"other\.hh"):
        load_dataset("gulf_line", path=tmp_path / "other.hh")


def test_a_real_line_is_not_taken_for_simulated(field_file):
    assert not load_dataset("gulf_line", path=field_file("cmp.HH")).simulated


def test_a_dropped_connection_and_a_busy_server_are_tried_again(register, server):
    register(f"{server.url}/flaky")
    assert not load_dataset("cdp700").simulated and len(server.asked) == 3


def test_a_certificate_that_is_not_trusted_is_named(register, tmp_path, capsys):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        register(f"https://127.0.0.1:{server.server_port}/good")
        assert datasets.main([]) == 1
        server.shutdown()
    assert "REQUESTS_CA_BUNDLE" in capsys.readouterr().err


@pytest.fixture
def serve_line(register, server, tmp_path, tmp_path_factory, monkeypatch):
    """Hold a small gather as cmp.HH, and serve the line that the test makes of it."""
    registry, first = downloads.registry(), waves(4, 10)
    axes = 'd1=0.004 o2=0.264 d2=0.134 label2="offset(km)"'
    held = rsf(tmp_path / "cmp.HH", first, axes, ">").read_bytes()
    entries = {
        "gulf_cmp": replace(registry["gulf_cmp"], sha256=hashlib.sha256(held).hexdigest()),
        "gulf_line": replace(registry["gulf_line"], url=f"{server.url}/midpts.hh"),
    }
    monkeypatch.setattr(downloads, "registry", lambda: entries)

    def serve(gathers=250, scale=1, history=""):
        line = scale * np.array([first, *[first[::-1]] * (gathers - 1)])
        path = rsf(tmp_path_factory.mktemp("served") / "line", line, f"{axes} {history}", ">")
        server.content = path.read_bytes()

    return serve


def test_the_gulf_line_is_downloaded_once_and_only_on_request(serve_line, server, tmp_path, capsys):
    serve_line()
    assert datasets.main([]) == 0 and not server.asked
    for _ in range(2):
        capsys.readouterr()
        assert datasets.main(["--gulf-line"]) == 0
        assert capsys.readouterr().out == f"{tmp_path / 'midpts.hh'}\n"
    line = load_dataset("gulf_line")
    assert len(server.asked) == 1 and len(line.gathers) == 250 and not line.simulated


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"gathers": 249}, "(249, 4, 10)"),
        ({"scale": 1.01}, "first gather"),
        ({"history": "d2=0.067"}, "other offsets"),
        ({"history": "n3=251"}, "truncated"),
    ],
)
def test_another_line_is_refused_and_not_kept(serve_line, tmp_path, capsys, changes, cause):
    serve_line(**changes)
    assert datasets.main(["--gulf-line"]) == 1
    said = capsys.readouterr()
    assert cause in said.err and not said.out
    assert [path.name for path in tmp_path.iterdir()] == ["cmp.HH"]


def test_the_gulf_line_is_not_downloaded_offline(serve_line, server, monkeypatch, capsys):
    monkeypatch.setenv("SEISINTERP_OFFLINE", "1")
    assert datasets.main(["--gulf-line"]) == 1
    assert "SEISINTERP_OFFLINE" in capsys.readouterr().err and not server.asked


@pytest.mark.parametrize("name", case_names())
def test_a_case_removes_what_its_name_says(name, monkeypatch):
    monkeypatch.setenv("SEISINTERP_OFFLINE", "1")
    case, pattern = load_case(name), name.split("-")[1]
    share = 1 - case.truth.without(case.removed).live.mean()
    assert case.dataset.name == name.split("-")[0] and 0 < share < 1
    if pattern.startswith("random"):
        assert share == pytest.approx(int(pattern[6:]) / 100, abs=0.03)


def test_a_download_can_be_read_by_whom_the_umask_allows(register, server, tmp_path):
    register(f"{server.url}/good")
    load_dataset("cdp700")
    (tmp_path / "plain").touch()
    assert (tmp_path / "cdp700.su").stat().st_mode == (tmp_path / "plain").stat().st_mode
