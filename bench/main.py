"""taustar's benchmarks. Each ratio compares times taken in the same run."""

import argparse
import tempfile
from pathlib import Path

import relaxation
import scale
import sets
from common import Bench

GENERATED = [relaxation.solvers, relaxation.large, scale.roundings, scale.harness, scale.loading, sets.against_igraph]
PUBLIC = [relaxation.reference, sets.search, sets.exact]

if __name__ == "__main__":
    known = {benchmark.__name__.replace("_", "-"): benchmark for benchmark in GENERATED + PUBLIC}
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)}; by default, all that can run")
    parser.add_argument("--data", type=Path, help="a folder of public graphs with their reference.csv")
    parser.add_argument("--oracle", type=Path, help="another LP solver's Python script; it prints τ* and its seconds")
    parser.add_argument("--taustar", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"unknown benchmark: {', '.join(unknown)}")
    usual = GENERATED + (PUBLIC if arguments.data else [])
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.taustar, Path(scratch), arguments.data, arguments.oracle)
        for benchmark in [known[name] for name in arguments.names] or usual:
            print(f"## {benchmark.__doc__}\n", flush=True)
            benchmark(bench)
