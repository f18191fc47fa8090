"""Limits of the machine, Ctrl-C and progress bars."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import cases
import meanwave as mw
from meanwave import _core
from meanwave._base import progress
from meanwave._base.workers import open_workers

SMALL = cases.cylinder(radius=8)
V1 = "1 1 0:1 {} /sys/fs/cgroup/{} rw - cgroup cgroup rw,{}\n"


def output_of(code):
    code = f"import meanwave as mw, cases\n{code}"
    environment = {
        **os.environ,
        "PYTHONPATH": str(cases.ROOT / "tests"),
        "OPENBLAS_NUM_THREADS": "1",
    }
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=environment
    )
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    ("groups", "mounts", "files"),
    [
        (
            "0::/slurm/job/step\n",
            "1 1 0:1 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n",
            {
                "memory.max": 9e9,
                "slurm/job/memory.max": 2e9,
                "slurm/job/step/memory.max": "max",
                "slurm/job/step/cpu.max": "150000 100000",
                "slurm/cpu.max": "max 100000",
                "slurm/other/memory.max": 1,
            },
        ),
        (
            "5:cpuset:/x\n4:memory:/docker/a/job\n2:cpu,cpuacct:/b\n",
            V1.format("/docker/a", "memory", "memory") + V1.format("/", "cpu", "cpu,cpuacct"),
            {
                "memory/memory.limit_in_bytes": 9e18,
                "memory/job/memory.limit_in_bytes": 2e9,
                "cpu/cpu.cfs_quota_us": -1,
                "cpu/cpu.cfs_period_us": 100,
                "cpu/b/cpu.cfs_quota_us": 150,
                "cpu/b/cpu.cfs_period_us": 100,
            },
        ),
    ],
)
def test_the_tightest_of_nested_control_groups_holds(groups, mounts, files, tmp_path):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    limits = _core.group_limits(str(tmp_path))
    assert (limits.bytes, limits.cores) == (2e9, 1.5)
    assert _core.group_limits(str(tmp_path / "none")).bytes == np.inf


@pytest.mark.parametrize("workers", ["threads=3", "executor=ThreadPoolExecutor(3)"])
@pytest.mark.parametrize(("goal", "radius"), [("rtol=0.1", 2900), ("samples=9", 1750)])
def test_workers_that_together_exceed_the_memory_are_refused(workers, goal, radius):
    # Any frequency may be the first to be refused, so each needs about half of the limit.
    printed = output_of(
        "import resource; from concurrent.futures import ThreadPoolExecutor\n"
        "resource.setrlimit(resource.RLIMIT_AS, (6_000_000_000,) * 2)\n"
        f"filled = cases.cylinder(cases.HARD, 0.05, {radius})\n"
        f"mw.monte_carlo(filled, [0.1, 0.101, 0.102], 1, order=3, {goal}, {workers})"
    )
    assert "TooLargeError" in printed
    assert "on each of 3 workers" in printed


@pytest.mark.parametrize(
    ("addresses", "sharing"),
    [
        (["tcp://192.0.2.1:1", "tcp://192.0.2.1:2", "tls://192.0.2.1:3", "tcp://192.0.2.2:1"], 3),
        (["tcp://[2001:db8::1]:1", "tcp://[2001:db8::1]:2", "tcp://[2001:db8::2]:1"], 2),
        (["tcp://127.0.0.1:1", "tcp://127.0.0.2:1"], 2),
        ([], 1),
    ],
)
def test_dask_workers_on_one_machine_share_its_memory(addresses, sharing):
    with ThreadPoolExecutor(1) as pool:
        client = SimpleNamespace(
            nthreads=lambda: dict.fromkeys(addresses, 4), get_executor=lambda **_: pool
        )
        with open_workers(client, None) as workers:
            assert workers.capacity.processes == sharing


def test_ctrl_c_is_never_raised_inside_an_executor():
    finished = []

    class Interrupted(ThreadPoolExecutor):
        def submit(self, *arguments):
            signal.raise_signal(signal.SIGINT)
            finished.append(super().submit(*arguments))
            return finished[-1]

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Interrupted(1) as executor, pytest.raises(KeyboardInterrupt):
            mw.wavenumber(SMALL.material, [0.1, 0.2, 0.3], executor=executor)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(finished) == 1


@pytest.mark.parametrize("shown", [False, True])
def test_a_bar_leaves_no_thread_and_no_start_method(shown):
    printed = output_of(
        "import multiprocessing, threading\n"
        f"mw.monte_carlo(cases.cylinder(), [0.1, 0.2], 1, samples=9, progress={shown})\n"
        "print('left', threading.active_count(), multiprocessing.get_start_method(True))"
    )
    assert "left 1 None" in printed


@pytest.mark.parametrize(
    "call",
    [
        lambda **bar: mw.wavenumber(SMALL.material, [0.3, 0.4], **bar),
        lambda **bar: mw.wavenumbers(SMALL.material, 0.3, 2, **bar),
        lambda **bar: mw.dispersion(SMALL.material, [0.3, 0.4], **bar),
        lambda **bar: mw.sample_t_matrices(SMALL, 0.3, 1, 10, **bar),
        lambda **bar: mw.sample_field(SMALL, mw.PlaneWave(), 0.3, [0, 0], 10, **bar),
        lambda **bar: mw.measure_correlation(SMALL, samples=10, **bar),
        lambda **bar: mw.draw_cluster(SMALL, 1).t_matrix([0.3, 0.4], **bar),
        lambda **bar: mw.draw_cluster(SMALL, 1).field(mw.PlaneWave(), 0.3, [0, 0], **bar),
    ],
)
def test_every_long_call_can_show_progress(call, capsys):
    call()
    assert capsys.readouterr().err == ""
    call(progress="waiting")
    assert "waiting: 100%" in capsys.readouterr().err


def test_a_control_group_that_throttles_memory_is_a_limit(tmp_path):
    files = {"proc/self/cgroup": "0::/job", "sys/fs/cgroup/job/memory.max": "max"}
    files["proc/self/mountinfo"] = "1 1 0:1 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw"
    for name, text in (files | {"sys/fs/cgroup/job/memory.high": 3 * 10**9}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert _core.group_limits(str(tmp_path)).bytes == 3e9


@pytest.mark.parametrize("threads", [1, 3])
def test_an_enclosure_is_solved_on_the_threads_of_the_call(threads, monkeypatch):
    counts, options = [], _core.ClusterOptions
    monkeypatch.setattr(
        _core, "ClusterOptions", lambda **given: counts.append(given["threads"]) or options(**given)
    )
    cable = mw.Enclosure(3 + threads, mw.Cluster(cases.HARD, [(1, 0)], mw.Fluid(2, 1.5)), order=2)
    mw.Cluster(cable, [(0, 0)]).t_matrix(0.3, 1, 2, threads=threads)
    mw.effective_t_matrix(cases.cylinder(cable, 0.02, 40), 0.31, 0, order=2, threads=threads)
    assert len(counts) >= 3
    assert set(counts) == {threads}


def test_a_log_gets_few_lines_of_progress(monkeypatch, capsys):
    seconds = iter(range(10**6))
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(seconds)))
    with progress.progress_bar(3600, "an hour") as advance:
        for done in range(3600):
            advance(done + 1)
    printed = capsys.readouterr().err
    assert "\r" not in printed
    assert 5 < len(printed.splitlines()) < 20
    assert printed.splitlines()[-1].startswith("an hour: 100%")


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    mw.wavenumber(SMALL.material, [0.3, 0.4], progress="waiting")
    assert "\rwaiting: 100%|" in capsys.readouterr().err


def test_a_notebook_without_widgets_imports_in_silence():
    notebook = (
        "import sys, types\n"
        "shell = types.SimpleNamespace(config={'IPKernelApp': {}})\n"
        "sys.modules['IPython'] = types.SimpleNamespace(get_ipython=lambda: shell)\n"
        "sys.modules['ipykernel.zmqshell'] = sys.modules['ipywidgets'] = None\n"
    )

    def complaint(module):
        command = [sys.executable, "-c", f"{notebook}import {module}"]
        return subprocess.run(command, capture_output=True, text=True).stderr

    if "IProgress not found" not in complaint("tqdm.auto"):
        pytest.skip("this version of tqdm does not warn in such a notebook")
    assert complaint("meanwave") == ""


@pytest.mark.parametrize(
    "call",
    [
        "cluster.t_matrix(0.5, 2, order=6, solver='dense', threads=1)",
        "mw.signal(cylinder, mw.PlaneWave(), pulse, (90, 0), range(99), threads=1)",
    ],
)
def test_python_can_exit_while_a_daemon_thread_computes(call):
    code = f"""
import os, threading, time
cylinder = cases.cylinder(radius=70)
cluster, pulse = mw.draw_cluster(cylinder, 1), mw.Pulse.gaussian(0.3, 0.3)
class Lingering:  # it keeps Python exiting until the thread has asked for the GIL
    def __del__(self, sleep=time.sleep, write=os.write):
        sleep(0.3)
        write(1, b"ended")
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
os.lingering = Lingering()
"""
    assert output_of(code) == "ended"
