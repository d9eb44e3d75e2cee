"""Memory grows by a few hundred bytes a trace, however long the traces are."""

import tracemalloc

import numpy as np

from benchmarks.survey import MOST_MEMORY_A_TRACE
from seisinterp import Gather
from seisinterp.io import write
from seisinterp.io.headers import field
from seisinterp.survey import fill

CHANNELS = 240
SAMPLES = 100  # a trace then holds 640 bytes, so keeping the traces would break the limit


def peak_bytes(folder, shots):
    random, path = np.random.default_rng(0), folder / f"{shots}.sgy"
    offsets = 100 + 25.0 * np.arange(CHANNELS)
    write(path, Gather(random.standard_normal((CHANNELS, SAMPLES)), 0.004, offsets))
    content = np.fromfile(path, dtype=np.uint8)
    traces = content[3600:].reshape(CHANNELS, -1)
    with path.open("wb") as stream:
        stream.write(content[:3600].data)
        for _ in range(shots):
            stream.write(traces[random.random(CHANNELS) > 0.3].data)
            for name in "fldr", "cdp":
                field(traces, name, ">")[:] += 1
    tracemalloc.start()
    report = fill(path, folder / f"{shots}_out.sgy", "linear", options={"screen": False})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert report.traces > 0.99 * shots * CHANNELS
    return peak


def test_memory_grows_by_a_few_hundred_bytes_a_trace(tmp_path):
    peak_bytes(tmp_path, 4)  # the first run imports
    growth = peak_bytes(tmp_path, 160) - peak_bytes(tmp_path, 80)
    assert growth / (80 * CHANNELS) < MOST_MEMORY_A_TRACE
