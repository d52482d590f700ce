"""The fractional solvers against each other."""

import sys
from collections.abc import Iterator

from common import Bench, measure, require, table

LP_LIMIT = 60


def solvers(bench: Bench) -> None:
    """The solvers against the LP, on one thread"""
    cases = [("gnm n=30", "fvs"), ("gnm n=100", "fvs"), ("gnm n=1000", "fvs"), ("gnm n=3000", "fvs"),
             ("gnm n=1000", "fes"), ("tournament n=60 weights=uniform", "fes"), ("torus side=30", "fvs"),
             ("circulant n=300 jumps=1,7,30", "fvs")]
    methods = ["lp", "proximal --epsilon 0.01", "greedy --epsilon 0.5"]

    def rows() -> Iterator[list[object]]:
        for recipe, problem in cases:
            options = f"--problem {problem} --time-limit {LP_LIMIT} --fractional"
            runs = [bench.relax(bench.graph(recipe), f"{options} {method}") for method in methods]
            lp, proximal, greedy = (run.solver_seconds for run in runs)
            late = ", ".join(m.split()[0] for m, run in zip(methods, runs) if run.result["status"] == "timeout")
            memory = " / ".join(f"{run.megabytes:.0f}" for run in runs)
            yield [recipe, problem, lp, proximal, lp / proximal, greedy, lp / greedy, memory, late]

    table(["graph", "problem", "lp (s)", "proximal 0.01 (s)", "lp ÷ proximal", "greedy 0.5 (s)", "lp ÷ greedy",
           "peak MB", "timed out"], rows())
    if bench.oracle:
        tau_star, seconds = measure(sys.executable, bench.oracle, bench.graph("gnm n=3000")).output.split()
        print(f"The other LP solver on gnm n=3000: τ* = {tau_star} in {seconds} s.\n")


def large(bench: Bench) -> None:
    """proximal at ε = 0.05 on large graphs"""
    cases = [("gnm n=30000", "fvs", 1), ("gnm n=30000", "fvs", 2), ("gnm n=100000", "fvs", 2),
             ("circulant n=1000000 d=1", "fvs", 1), ("torus side=300", "fvs", 2), ("torus side=300", "fes", 2)]
    seconds = []

    def rows() -> Iterator[list[object]]:
        for recipe, problem, threads in cases:
            run = bench.relax(bench.graph(recipe), f"--problem {problem} --epsilon 0.05", threads)
            seconds.append(run.solver_seconds)
            yield [recipe, problem, threads, run.solver_seconds, run.seconds, run.megabytes]

    table(["graph", "problem", "threads", "solver (s)", "with reading and checks (s)", "peak MB"], rows())
    print(f"Two threads are {seconds[0] / seconds[1]:.2f} times as fast as one.\n")


def reference(bench: Bench) -> None:
    """proximal at ε = 0.01 on the public graphs"""
    slowest, lp_wins, slow_lp_wins = (0.0, ""), [], []
    cases = bench.references()
    for case in cases:
        run = bench.relax(case.path, f"{case.options} --epsilon 0.01")
        lower, upper = (run.result["fractional"][end] for end in ("lower", "upper"))
        tau_star = case.value("tau_star") or lower
        require(lower * (1 - 1e-8) <= tau_star <= upper * (1 + 1e-8) and upper <= 1.01 * lower, case.name)
        slowest = max(slowest, (run.solver_seconds, case.name))
        # The LP only has to be run for as long as it could still win.
        lp = bench.relax(case.path, f"{case.options} --fractional lp --time-limit {2 * run.solver_seconds + 0.05}")
        if lp.result["status"] != "timeout" and lp.solver_seconds < run.solver_seconds:
            lp_wins.append((run.solver_seconds - lp.solver_seconds, case.name, lp.solver_seconds, run.solver_seconds))
            slow_lp_wins += [case.name] if lp.solver_seconds > 1 else []
    print(f"All {len(cases)} reach the gap and bracket τ*. The slowest is {slowest[1]}, in {slowest[0]:.1f} s.")
    print(f"lp is faster on {len(lp_wins)}, and on {len(slow_lp_wins)} of those it takes over a second.\n")
    table(["lp's largest leads", "lp (s)", "proximal (s)"], (win[1:] for win in sorted(lp_wins, reverse=True)[:4]))
