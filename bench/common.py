"""Runs taustar, measures it, and prints Markdown tables."""

import csv
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

PUBLISHED = Path(__file__).parent.parent / "experiments" / "published.csv"


@dataclass
class Measured:
    output: str
    seconds: float
    megabytes: float

    @property
    def result(self) -> Any:
        return json.loads(self.output)

    @property
    def solver_seconds(self) -> float:
        return float(self.result["fractional"]["seconds"])

    @property
    def gap(self) -> float:
        bounds = self.result["fractional"]
        return float(bounds["upper"] / bounds["lower"] - 1) if bounds["upper"] else 0.0


def measure(*command: object) -> Measured:
    """Wall time and peak memory of a command that must succeed."""
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as kilobytes:
        start = time.perf_counter()
        # A child of this process would inherit its peak memory, so GNU time stands between them.
        timed = ["/usr/bin/time", "--format", "%M", "--output", kilobytes.name, *map(str, command)]
        status = subprocess.run(timed, stdout=output, check=False).returncode
        seconds = time.perf_counter() - start
        if status:
            raise SystemExit(f"failed with status {status}: {command}")
        output.seek(0)
        return Measured(output.read(), seconds, int(kilobytes.read()) / 1024)


@dataclass
class Bench:
    taustar: Path
    scratch: Path
    data: Path | None
    oracle: Path | None
    first_order: Path | None
    limits: list[int]
    #: Another build of the command, to compare with.
    other: Path | None

    def graph(self, recipe: str) -> Path:
        path = self.scratch / f"{recipe}.txt"
        if not path.exists():
            with path.open("w") as file:
                subprocess.run([self.taustar, "generate", *recipe.split()], stdout=file, check=True, stderr=subprocess.DEVNULL)
        return path

    def solve(self, graph: Path, options: str) -> Measured:
        return measure(self.taustar, "solve", graph, "--json", *options.split())

    def relax(self, graph: Path, options: str, threads: int = 1) -> Measured:
        return self.solve(graph, f"{options} --rounding none --threads {threads}")

    @cached_property
    def yardstick(self) -> float:
        """The seconds of the exact lp on gnm n=3000, which stand for the speed of the machine."""
        return self.relax(self.graph("gnm n=3000"), "--fractional lp").solver_seconds

    def references(self, pattern: str) -> list["Reference"]:
        """The graphs of published.csv that are in the data folder, and whose 'file weighted' matches."""
        paths = {path.name: path for path in self.data.rglob("*")} if self.data else {}
        rows = csv.DictReader(line for line in PUBLISHED.read_text().splitlines() if not line.startswith("#"))
        found = ((row, paths.get(row["file"]) or paths.get(row["also"])) for row in rows if row["published"])
        return [Reference(path, row) for row, path in found if path and re.search(pattern, f"{row['file']} {row['weighted']}")]


@dataclass
class Reference:
    """A graph with its line of published.csv."""

    path: Path
    row: dict[str, str]

    @property
    def options(self) -> str:
        weights = "" if self.row["weighted"] == "true" else "--unweighted"
        margins = "--margins" if self.path.parent.name in ("IO", "Spec") else ""
        return f"--problem {self.row['problem']} --ignore-self-loops {margins or weights}"

    @property
    def name(self) -> str:
        return self.row["file"].split(".")[0] + (" weighted" if self.path.suffix == ".d" and self.row["weighted"] == "true" else "")

    @property
    def published(self) -> float:
        return float(self.row["published"])


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as it arrives."""

    def line(cells: Sequence[object]) -> None:
        shown = (f"{cell:.{0 if abs(cell) >= 100 else 3}{'f' if abs(cell) >= 100 else 'g'}}"
                 if isinstance(cell, float) else str(cell) for cell in cells)
        print("| " + " | ".join(shown) + " |", flush=True)

    line(headings)
    line(["---"] * len(headings))
    for row in rows:
        line(row)
    print()


def require(holds: bool, failure: str) -> None:
    """A wrong answer ends the benchmark; a slow one is only reported."""
    if not holds:
        raise SystemExit(f"wrong result: {failure}")
