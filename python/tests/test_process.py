"""taustar as a guest in the caller's process."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import taustar

PATIENCE = 30


def test_other_threads_run_during_a_solve():
    started, seen = threading.Event(), []

    def wait_for_the_main_thread(task):
        started.set()
        return task.elements

    graph = taustar.generate("gnm", n=2000)
    options = {"rounding": wait_for_the_main_thread, "improve": "search", "time_limit": 2}
    solving = threading.Thread(target=taustar.solve, args=[graph], kwargs=options)
    solving.start()
    assert started.wait(PATIENCE)
    while solving.is_alive():
        seen.append(solving.join(0.001))
    # With the lock held throughout, this thread would get a turn or two.
    assert len(seen) > 20


@pytest.mark.parametrize(
    "call",
    [
        "taustar.solve(graph, exact=True)",
        "taustar.solve(graph, 'fes', fractional='lp')",
        "taustar.solve(graph, rounding=lambda task: [time.sleep(0.01) for _ in itertools.count()])",
        "taustar.hunt('seymour', time_limit=600)",
        "taustar.run('bounds')",
    ],
)
def test_ctrl_c_raises_and_taustar_goes_on_working(call):
    program = f"""
import itertools, os, signal, threading, time, taustar
signal.signal(signal.SIGINT, signal.default_int_handler)
graph = taustar.generate('gnm', n=5000)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print(taustar.solve(taustar.generate('complete', n=4), fractional='lp').cost)
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=PATIENCE, text=True) == "3.0\n"


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="threads are counted in /proc")
@pytest.mark.parametrize("options", ["fractions=True", "exact=True, proof=True"])
def test_ctrl_c_leaves_no_thread_running(options):
    program = f"""
import os, signal, threading, time, taustar
signal.signal(signal.SIGINT, signal.default_int_handler)
graph = taustar.generate('gnm', n=4000)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    taustar.solve(graph, {options})
except KeyboardInterrupt:
    while len(os.listdir('/proc/self/task')) > 1:
        time.sleep(0.05)
    print('alone')
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=PATIENCE, text=True) == "alone\n"


def test_python_waits_at_exit_for_an_interrupted_function():
    program = """
import os, signal, time, taustar
signal.signal(signal.SIGINT, signal.default_int_handler)
def slow_to_end(task):
    try:
        os.kill(os.getpid(), signal.SIGINT)
        while True:
            time.sleep(0.01)
    finally:
        time.sleep(0.3)
        print('ended', flush=True)
try:
    taustar.solve(taustar.generate('complete', n=4), rounding=slow_to_end)
except KeyboardInterrupt:
    pass
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=PATIENCE, text=True) == "ended\n"


@pytest.mark.parametrize("order", ["highspy, taustar", "taustar, highspy"])
def test_highspy_works_beside_it(order):
    program = f"""
import {order}
for _ in range(2):
    model = highspy.Highs()
    model.silent()
    model.minimize(model.addVariable(lb=7))
    print(model.getObjectiveValue(), taustar.solve(taustar.generate('complete', n=4), fractional='lp').tau_star)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "7.0 2.0\n" * 2


def test_the_package_holds_the_command():
    command = Path(sys.executable).with_name("taustar")
    assert taustar.__version__ in subprocess.check_output([command, "--version"], text=True)
    assert subprocess.run([command, "solve", "missing.txt"], capture_output=True, check=False).returncode == 2
    subprocess.run([command, "run", "smoke"], capture_output=True, check=True)
    assert set(taustar.Results("runs/smoke").claims["violated"]) == {0}


def test_the_command_ends_quietly_when_its_reader_does():
    command = [sys.executable, "-m", "taustar", "generate", "gnm", "n=100000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.read(1)
        child.stdout.close()
        assert child.wait(PATIENCE) in (0, -signal.SIGPIPE) and b"panic" not in child.stderr.read()
