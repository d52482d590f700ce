"""Runs taustar, measures it, and prints Markdown tables."""

import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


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


def measure(*command: object) -> Measured:
    """Wall time and peak memory of a command that must succeed."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdout=output)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"failed with status {child.returncode}: {command}")
        output.seek(0)
        return Measured(output.read(), seconds, usage.ru_maxrss / 1024)


@dataclass
class Bench:
    taustar: Path
    scratch: Path
    data: Path | None
    oracle: Path | None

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

    def references(self) -> list["Reference"]:
        if self.data is None:
            raise SystemExit("this benchmark needs --data")
        with (self.data / "reference.csv").open() as file:
            return [Reference(self.data / row["file"], row) for row in csv.DictReader(file)]


@dataclass
class Reference:
    """A line of reference.csv."""

    path: Path
    row: dict[str, str]

    @property
    def options(self) -> str:
        weights = "" if self.row["weighted"] == "true" else "--unweighted"
        loops = "--ignore-self-loops" if self.path.suffix == ".bench" else ""
        return f"--problem {self.row['problem']} {weights} {loops}"

    @property
    def name(self) -> str:
        return self.path.stem + (" weighted" if self.path.suffix == ".d" and self.row["weighted"] == "true" else "")

    def value(self, column: str) -> float | None:
        return float(self.row[column]) if self.row[column] else None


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
