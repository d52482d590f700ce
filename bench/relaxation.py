"""Each fractional solver at its own accuracy, and proximal on large and public graphs."""

import sys
from collections.abc import Iterator

from common import Bench, measure, require, table

LP_LIMIT = 60


def solvers(bench: Bench) -> None:
    """The exact lp, proximal at 1% and greedy at ε = 0.5, on one thread"""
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
    """proximal at 1% on the public graphs, where it takes over 0.1 s, against the fastest other solver at 1%"""
    cases, leads = bench.references("^(?!enron|cnr-2000|soc-|larva)"), []
    for case in cases:
        run = bench.relax(case.path, f"{case.options} --gap 0.01")
        require(run.gap <= 0.01 and run.result["fractional"]["lower"] <= case.published * (1 + 1e-8), case.name)
        if run.solver_seconds > 0.1:
            # A rival only has to be run for as long as it could still win.
            options = f"{case.options} --gap 0.01 --time-limit {3 * run.solver_seconds} --fractional"
            rivals = [bench.relax(case.path, f"{options} {name}").result["fractional"] for name in ("lp", "lp-first-order", "greedy")]
            finished = [(rival["seconds"], rival["method"]) for rival in rivals if rival["finished"]]
            seconds, name = min(finished, default=(float("inf"), "none in time"))
            leads.append((run.solver_seconds / seconds, case.name, run.solver_seconds, name))
    print(f"All {len(cases)} reach the gap, and {len(leads)} take over 0.1 s. Those with the closest rivals:\n")
    table(["proximal ÷ rival", "graph", "proximal (s)", "rival"], sorted(leads, reverse=True)[:6])
