"""Inputs that are too large, and work that nobody waits for any more."""

import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor

import matchdist as md
import numpy as np
import pytest

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs setrlimit and setitimer")


def run(script):
    code = "import matchdist as md, numpy as np\n" + textwrap.dedent(script)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_an_image_has_a_limit():
    with pytest.raises(ValueError, match="max_cells="):
        md.Module.from_image(np.broadcast_to(0.0, (5000, 5000, 2)))
    with pytest.raises(ValueError, match="max_cells="):
        md.Module.from_image(np.zeros((3, 3, 2)), max_cells=35)


@on_linux
def test_what_does_not_fit_into_memory_is_refused():
    said = run("""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        t, zero = np.linspace(0, 1, 15000), np.zeros(15000)
        lines = np.vstack([np.c_[t, zero, zero], np.c_[zero + 0.5, t - 0.5, zero + 0.5]])
        for build in (
            lambda: md.Module.from_image(np.zeros((230, 230, 230, 2), "u1")),
            lambda: md.Module.from_points(lines, bifil="core"),
        ):
            try:
                build()
            except ValueError as error:
                print(error)
    """)
    assert said.count("too large") == 2


@on_linux
def test_huge_grids_and_counts_are_refused():
    said = run("""
        import resource
        import matchdist.plot, matchdist.sklearn as sk
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000 << 10, 4_000_000 << 10))
        bar, axis = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]]), np.arange(1e6)
        for call in (
            lambda: bar.hilbert_function(axis, axis),
            lambda: bar.landscape(axis, axis),
            lambda: bar.landscape([1], [1], 10**9),
            lambda: bar.landscape([], [], 10**30),
            lambda: md.plot.landscape(bar, axis, axis),
            lambda: md.plot.heatmap(bar, bar, resolution=10**6),
            lambda: sk.HilbertFunctions(resolution=10**6).fit([bar]),
            lambda: sk.Landscapes(levels=10**9).fit([bar]),
            lambda: sk.Landscapes(offsets=10**9).fit([bar]),
            lambda: sk.Landscapes(resolution=10**9).fit([bar]),
        ):
            try:
                call()
            except ValueError as error:
                print(error)
    """)
    assert said.count("too large") == 10


def test_a_callback_may_call_the_library(paths):
    inner = []

    def report(done, total):
        inner.append(md.matching_distance(paths[0], paths[1]).lower)

    outer = md.pairwise_distances(paths[:4], progress=report)
    assert inner and set(inner) == {outer[0, 1]}


@on_linux
def test_an_abandoned_build_stops():
    said = run("""
        import signal, time
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 1.5)
        try:
            md.Module.from_image(np.random.default_rng(0).random((90, 90, 90, 2)), dim=2)
        except KeyboardInterrupt:
            for _ in range(40):
                before = time.process_time()
                time.sleep(0.5)
                if time.process_time() - before < 0.02:
                    print("idle", md.Module.from_image(np.zeros((2, 2, 2))))
                    break
    """)
    assert said.startswith("idle <Module")


def test_running_blocks_stop_with_their_caller(paths):
    futures = []

    class Impatient(ThreadPoolExecutor):
        def submit(self, *task):
            if futures:
                while not futures[0].running():
                    time.sleep(0.01)
                raise KeyboardInterrupt
            futures.append(super().submit(*task))
            return futures[0]

    # The paper's bounds never reach the exact distance.
    with Impatient(1) as executor, pytest.raises(KeyboardInterrupt):
        md.pairwise_distances(paths, exact=True, bound="global", executor=executor, block_size=6)
    assert "no longer waits" in str(futures[0].exception())
