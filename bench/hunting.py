"""How fast hunts rate tiny instances."""

import shutil
import subprocess
from pathlib import Path

from common import Bench, measure, require, table

STEPS = 100_000
DIGRAPHS_ON_SIX = 1_540_944


def hunts(bench: Bench) -> None:
    """Instances a second in a hunt on one thread, beside the build of --against, if any"""
    before = bench.other

    def speed(program: Path, options: str) -> float:
        folder = bench.scratch / "hunt"
        shutil.rmtree(folder, ignore_errors=True)
        hunt = measure(program, "hunt", *options.split(), "--steps", STEPS, "--threads", 1, "--out", folder, "--json")
        require(hunt.result["measured"] > STEPS / 2, f"few instances had a ratio: {options}")
        return STEPS / hunt.seconds

    def row(options: str) -> list[object]:
        now = speed(bench.taustar, options)
        return [f"`{options}`", now, now / speed(before, options) if before else "–"]

    cases = ["--rounding seymour --vertices 8", "--rounding spheres --problem fes --vertices 8",
             "--integrality-gap --vertices 8", "--rounding seymour --vertices 12"]
    table(["Hunt", "Instances a second", "÷ the other build"], map(row, cases))


def lists(bench: Bench) -> None:
    """hunt --among on all digraphs of 6 vertices, on two threads; it needs nauty"""
    path = bench.scratch / "digraphs-6.d6"
    edges = subprocess.run(["nauty-geng", "-q", "6"], capture_output=True, check=True).stdout
    with path.open("wb") as file:
        subprocess.run(["nauty-directg", "-q"], input=edges, stdout=file, check=True)

    def row(number: int, options: str) -> list[object]:
        folder = bench.scratch / f"among-{number}"
        hunt = measure(bench.taustar, "hunt", *options.split(), "--among", path, "--threads", 2, "--out", folder, "--json")
        worst = hunt.result
        require(worst["steps"] == DIGRAPHS_ON_SIX and worst["list"]["is_exact"], f"the pass is not whole: {options}")
        return [f"`{options}`", worst["fraction"], hunt.seconds, hunt.seconds / bench.yardstick, hunt.megabytes]

    cases = ["--integrality-gap", "--rounding seymour", "--rounding spheres --problem fes"]
    table(["Hunt", "Worst", "Seconds", "÷ `lp` on `gnm n=3000`", "MB"], (row(*case) for case in enumerate(cases)))
