"""The command as a user meets it: what it prints, and what it leaves when it is stopped."""

import os
import resource
import signal
import subprocess
import sys
import termios
import warnings

import numpy as np
import pytest
from PIL import Image

from seisinterp import survey
from seisinterp.cli import main
from tests.io.files import is_new, records, shots

KEPT = np.arange(72) % 5 != 2

# The command, held at its second gather so that a signal finds it midway.
HELD = """
import sys, time
from seisinterp import cli
from seisinterp.survey.run.rewriter import Rewriter

def hold(self, index, *arguments, write=Rewriter.write):
    if index == 1:
        print("held", flush=True)
        time.sleep(100)
    write(self, index, *arguments)

Rewriter.write = hold
sys.exit(cli.main(sys.argv[1:]))
"""


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shots(tmp_path / "in.sgy", KEPT)


def run(*arguments, **settings):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, **settings)


def test_info(capsys):
    assert main(["info", "in.sgy"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Format:    SEG-Y, float32, big-endian",
        "Traces:    58",
        "Sampling:  60 samples at 4 ms, from 0 s",
        "Gathers:   3 by fldr, of 19 to 20 traces",
        "Positions: offsets",
        "Grid:      25 m apart, every gather from 100 to 675 m",
        "Missing:   14 traces (0 dead, 14 absent)",
    ]


def test_fill_with_a_picture(tmp_path, capsys):
    assert main(["fill", "in.sgy", "out.sgy", "--method", "linear", "--qc", "qc.png"]) == 0
    printed = capsys.readouterr()
    assert "3 by fldr" in printed.out and "72 traces, 14 of them new" in printed.out
    assert printed.err == "" and len(records(tmp_path / "out.sgy")) == 72
    with Image.open("qc.png") as picture:
        assert np.asarray(picture.convert("L")).std() > 30


def test_flags_reach_the_python_function(monkeypatch):
    calls = []
    monkeypatch.setattr(survey, "fill", lambda **settings: calls.append(settings))
    flags = (
        "-o iterations=5 -o step-size=1e-3 -o kind=soft -o flag=false --velocity 1500 --no-extend"
    )
    assert main(["fill", "a", "b", *flags.split(), "--sample-format", "ieee"]) == 0
    options = {"iterations": 5, "step_size": 0.001, "kind": "soft", "flag": False}
    expected = {"source": "a", "target": "b", "options": options, "velocity": 1500}
    assert calls == [{**expected, "extend": False, "sample_format": "ieee"}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("info absent.sgy", "absent.sgy: no such file"),
        ("info .", "a folder"),
        ("info in.sgy --key shoot", "did you mean 'shot'"),
        ("info in.sgy --dt -1", "dt must be"),
        ("fill in.sgy in.sgy --method linear --force", "never overwritten"),
        ("fill in.sgy no/out.sgy --method linear", "does not exist"),
        ("fill in.sgy out.sgy --method linear --jobs 0", "jobs must be"),
        ("fill cut.sgy out.sgy --method linear", "truncated"),
    ],
)
def test_an_error_is_one_line_and_leaves_no_output(source, capsys, arguments, cause):
    source.with_name("cut.sgy").write_bytes(source.read_bytes()[:-7])
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("seisinterp: error: ") and cause in line
    assert sorted(path.name for path in source.parent.iterdir()) == ["cut.sgy", "in.sgy"]


def test_a_warning_is_one_line(source, capsys):
    shots(source, KEPT, ns=999)
    assert main(["fill", "in.sgy", "out.sgy", "--method", "linear", "--quiet"]) == 0
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert line.startswith("seisinterp: warning: the sample count") and printed.out == ""


def test_help_and_reading_import_nothing_that_they_do_not_need():
    shown = run("-X", "importtime", "-m", "seisinterp", "fill", "--help")
    assert "seislet" in shown.stdout and "numpy" not in shown.stderr
    imported = run("-X", "importtime", "-c", "from seisinterp import read, fill").stderr
    assert "segyio" in imported and "matplotlib" not in imported


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "seisinterp", "fill", "in.sgy", "out.sgy", "--method=linear"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, timeout=100, check=True)
    os.set_blocking(ours, False)
    assert b"0/3" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


def test_one_long_gather_shows_its_patches(source):
    shots(source, KEPT[:24], count=1)
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 120))
    command = [sys.executable, "-m", "seisinterp", "fill", "in.sgy", "out.sgy", "--method=pocs"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, timeout=100, check=True)
    os.set_blocking(ours, False)
    assert b"pass 1: 1/1 patches" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


def test_a_range_may_be_negative_and_kill_may_be_repeated(tmp_path):
    flags = "fill in.sgy out.sgy --method linear --range -50:675 --kill 3 --kill tracf=4"
    assert main(flags.split()) == 0
    assert is_new(records(tmp_path / "out.sgy")).sum() == 14 + 3 * 6 + 2


@pytest.mark.parametrize(
    ("name", "jobs"), [("SIGINT", 1), ("SIGINT", 2), ("SIGTERM", 1), ("SIGKILL", 2)]
)
def test_a_stopped_run_leaves_the_old_output_and_no_process(tmp_path, name, jobs):
    (tmp_path / "out.sgy").write_text("old")
    flags = f"fill in.sgy out.sgy --method linear --force --quiet --jobs {jobs}".split()
    with subprocess.Popen(
        [sys.executable, "-c", HELD, *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline() == "held\n"
        process.send_signal(getattr(signal, name))
        # The workers share these pipes, which close only when the last of them is gone.
        complaint = process.communicate(timeout=60)[1]
    assert (tmp_path / "out.sgy").read_text() == "old"
    if name != "SIGKILL":
        assert process.returncode == 130 and len(complaint.splitlines()) == 1
        assert sorted(path.name for path in tmp_path.iterdir()) == ["in.sgy", "out.sgy"]


def test_a_full_disk_leaves_nothing(tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    flags = ["fill", "in.sgy", "out.sgy", "--method", "linear"]
    failed = run("-B", "-m", "seisinterp", *flags, preexec_fn=limit_file_size)
    assert failed.returncode == 1
    assert failed.stderr == "seisinterp: error: out.sgy: not written: File too large\n"
    assert [path.name for path in tmp_path.iterdir()] == ["in.sgy"]


def test_other_packages_deprecations_are_not_printed_as_ours(monkeypatch, capsys):
    class Deprecation(UserWarning, DeprecationWarning):
        """As pyparsing raises it within matplotlib 3.9."""

    def describe(source):
        warnings.warn("theirs", Deprecation, stacklevel=1)
        warnings.warn("ours", stacklevel=1)

    monkeypatch.setattr("seisinterp.survey.describe", describe)
    assert main(["info", "any.sgy"]) == 0
    assert capsys.readouterr().err == "seisinterp: warning: ours\n"
