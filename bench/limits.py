"""Time limits, interrupts, and the largest graphs."""

import csv
import json
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import Bench, measure, require, table

LARGE = "enron|cnr-2000|Slashdot|larva"
PROBLEMS = ["problem=fvs", "problem=fes", "problem=fvs special=20000", "problem=fes special=20000",
            "problem=multicut pairs=10000", "problem=separate pairs=10000"]
METHODS = ["--exact", "--fractional lp --rounding seymour", "--fractional lp-first-order --rounding spheres",
           "--fractional greedy --rounding seymour-truncated --improve prune", "--fractional multiplicative --rounding threshold"]


def workloads(bench: Bench) -> list[tuple[str, Path, str]]:
    """Each problem, each method, and each large graph that there is."""
    graphs = {problem: bench.graph(f"gnm n=100000 {problem} --format json") for problem in PROBLEMS}
    cases = [(f"gnm n=100000 {problem}", graph, "") for problem, graph in graphs.items()]
    cases += [(f"gnm n=100000 {method}", graphs[PROBLEMS[0]], method) for method in METHODS]
    return cases + [(case.name, case.path, case.options) for case in bench.references(LARGE)]


def deadlines(bench: Bench) -> None:
    """Seconds after reading until a checked set is printed, two runs at a time; the aim is 1.1 × the limit + 1"""

    def row(case: tuple[str, Path, str]) -> list[object]:
        name, graph, options = case
        reading = measure(bench.taustar, "info", graph).seconds
        runs = [bench.solve(graph, f"{options} --time-limit {limit} --threads 1") for limit in bench.limits]
        require(all(run.result["set"] for run in runs), f"no set on {name}")
        late = any(run.seconds - reading > 1.1 * limit + 1 for run, limit in zip(runs, bench.limits))
        return [name, *(run.seconds - reading for run in runs), "late" if late else ""]

    with ThreadPoolExecutor(2) as pool:
        table(["run", *(f"limit {limit}" for limit in bench.limits), ""], pool.map(row, workloads(bench)))


def interrupts(bench: Bench) -> None:
    """Seconds from SIGTERM to a checked set, at ten moments of each run, two runs at a time"""

    def row(case: tuple[str, Path, str]) -> list[object]:
        name, graph, options = case
        reading, waits = measure(bench.taustar, "info", graph).seconds, []
        for moment in (0.1 * 1.6**step for step in range(10)):
            command = [str(bench.taustar), "solve", str(graph), "--json", "--threads", "1", "--time-limit", "60", *options.split()]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
                time.sleep(1.5 * reading + moment)
                child.terminate()
                sent, output = time.perf_counter(), child.communicate()[0]
            waits.append(time.perf_counter() - sent)
            require(child.returncode == 0 and bool(json.loads(output)["set"]), f"no set on {name} after {moment:.1f} s")
        return [name, max(waits)]

    with ThreadPoolExecutor(2) as pool:
        table(["run", "longest wait (s)"], pool.map(row, workloads(bench)))


def pruning(bench: Bench) -> None:
    """prune on the set of degree-greedy, for FVS on gnm"""
    experiment, out = bench.scratch / "pruning.toml", bench.scratch / "pruning"
    experiment.write_text("[[instances]]\nfamily = 'gnm'\nn = [100000, 1000000]\n"
                          "[methods]\nfractional = []\nbaselines = 'degree-greedy'\nimprove = 'prune'\n")
    measure(bench.taustar, "run", experiment, "--out", out, "--jobs", 1)
    with (out / "runs.csv").open() as file:
        small, large = (float(row["improve_seconds"]) for row in csv.DictReader(file))
    table(["n = 100,000 (s)", "n = 1,000,000 (s)", "ratio"], [[small, large, large / small]])


def million(bench: Bench) -> None:
    """FVS on gnm n=1000000 with 120 s, on two threads"""
    run = bench.solve(bench.graph("gnm n=1000000"), "--time-limit 120 --threads 2")
    table(["cost", "lower bound", "seconds", "peak MB"], [[run.result["cost"], run.result["lower_bound"], run.seconds, run.megabytes]])


def million_relaxed(bench: Bench) -> None:
    """The relaxation alone of FVS on gnm n=1000000, at ε = 0.1 on two threads, against the exact lp on gnm n=3000"""
    run = bench.relax(bench.graph("gnm n=1000000"), "--epsilon 0.1", 2)
    bounds = run.result["fractional"]
    table(["lower", "upper", "solver (s)", "with its check (s)", "÷ lp", "peak MB"],
          [[bounds["lower"], bounds["upper"], run.solver_seconds, run.result["seconds"], run.result["seconds"] / bench.yardstick, run.megabytes]])


def large_real(bench: Bench) -> None:
    """FES on large real graphs with 60 s, on two threads"""

    def rows() -> Iterator[list[object]]:
        for case in bench.references(LARGE):
            result = bench.solve(case.path, f"{case.options} --time-limit 60 --threads 2").result
            yield [case.name, case.published, result["cost"], result["lower_bound"], f"{result['ratio']:.4f}"]

    table(["graph", "best that we found published", "cost", "lower bound", "cost ÷ lower bound"], rows())
