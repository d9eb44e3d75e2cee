import os
import subprocess
import sys

import pytest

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
