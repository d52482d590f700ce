"""The fractional solvers against each other, at equal certified gap."""

import re
import sys
from collections.abc import Iterator
from statistics import geometric_mean

from common import Bench, measure, require, table

SEEDS = range(1, 6)


def equal_gap(bench: Bench) -> None:
    """The solvers at equal certified gap, for FVS on gnm, one thread, over five seeds"""

    def seconds(n: int, solver: str, gap: float) -> float:
        runs = [bench.relax(bench.graph(f"gnm n={n} --seed {seed}"), f"--fractional {solver} --gap {gap}") for seed in SEEDS]
        require(all(run.gap <= gap for run in runs), f"{solver} did not reach {gap}")
        return geometric_mean(run.solver_seconds for run in runs)

    def rows() -> Iterator[list[object]]:
        for n, rival, gap in [(3000, "lp-first-order", 0.01), (8000, "lp-first-order", 0.01), (30000, "lp-first-order", 0.01),
                              (3000, "greedy", 0.01), (3000, "lp", 1e-6)]:
            theirs, ours = seconds(n, rival, gap), seconds(n, "proximal", gap)
            yield [n, gap, rival, theirs, ours, theirs / ours]

    table(["n", "gap of both", "rival", "rival (s)", "proximal (s)", "rival ÷ proximal"], rows())


def lp_gap(bench: Bench) -> None:
    """lp at a certified gap of 1% against the exact lp, for FVS on gnm n=3000, one thread"""

    def rows() -> Iterator[list[object]]:
        for seed in SEEDS[:3]:
            graph = bench.graph(f"gnm n=3000 --seed {seed}")
            exact = bench.relax(graph, "--fractional lp")
            rough = bench.relax(graph, "--fractional lp --gap 0.01")
            require(rough.gap <= 0.01, "lp did not reach 0.01")
            yield [seed, exact.solver_seconds, rough.solver_seconds, rough.solver_seconds / exact.solver_seconds]

    table(["seed", "exact (s)", "at 1% (s)", "at 1% ÷ exact"], rows())


def first_order(bench: Bench) -> None:
    """lp-first-order against another script's time inside HiGHS, both at 1%"""
    if bench.first_order is None:
        raise SystemExit("this benchmark needs --first-order")

    def rows() -> Iterator[list[object]]:
        for n, seeds in [(3000, SEEDS), (8000, SEEDS[:1])]:
            graphs = [bench.graph(f"gnm n={n} --seed {seed}") for seed in seeds]
            ours = geometric_mean(bench.relax(graph, "--fractional lp-first-order --gap 0.01").solver_seconds for graph in graphs)
            outputs = (measure(sys.executable, bench.first_order, graph).output for graph in graphs)
            theirs = geometric_mean(float(re.findall(r"([\d.]+) s in HiGHS", output)[-1]) for output in outputs)
            yield [n, len(graphs), ours, theirs, theirs / ours]

    table(["n", "seeds", "lp-first-order (s)", "the script (s)", "ratio"], rows())


def hard_covers(bench: Bench) -> None:
    """proximal at 5% on many equal cycles and on hubs, against the exact lp on gnm n=3000"""
    cases = [("mersenne k=13", bench.graph("mersenne k=13"), "fvs", 1)]
    cases += [(case.name, case.path, "fes", 2) for case in bench.references("Slashdot")]

    def rows() -> Iterator[list[object]]:
        for name, graph, problem, threads in cases:
            run = bench.relax(graph, f"--problem {problem} --gap 0.05 --ignore-self-loops", threads)
            yield [name, problem, threads, run.solver_seconds, run.solver_seconds / bench.yardstick]

    table(["graph", "problem", "threads", "proximal (s)", "÷ lp"], rows())
