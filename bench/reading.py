"""How long the readers take, and how that grows with the file."""

import bz2
import lzma
import random
import subprocess
import zipfile
from collections.abc import Callable, Iterator
from math import isqrt
from pathlib import Path

from common import Bench, measure, require, table

#: The smaller files have about this many arcs, or entries of a matrix.
SIZE = 100_000


def arcs(size: int) -> list[tuple[int, int]]:
    rng = random.Random(1)
    return [(rng.randrange(size // 4), rng.randrange(size // 4)) for _ in range(size)]


def edge_list(size: int) -> bytes:
    return "".join(f"{tail} {head}\n" for tail, head in arcs(size)).encode()


def marks(size: int) -> Iterator[str]:
    names = [f"task {number}" for number in range(isqrt(10 * size))]
    yield ",".join(["", *names])
    for row, name in enumerate(names):
        yield ",".join([name, *("x" if (row + 3 * column) % 10 == 1 else "" for column in range(len(names)))])


def tgf(size: int) -> Iterator[str]:
    yield from (f"{vertex} task {vertex}" for vertex in range(size // 4))
    yield "#"
    yield from (f"{tail} {head}" for tail, head in arcs(size))


def rules(size: int) -> Iterator[str]:
    yield from (f"g{gene}* = g{tail} and not g{head}" for gene, (tail, head) in enumerate(arcs(size)))


def blif(size: int) -> Iterator[str]:
    """Every flip-flop hangs on the end of one long chain of gates."""
    yield ".model chain\n.names q0 g0\n1 1"
    yield from (f".names g{gate} q1 g{gate + 1}\n11 1\n.latch g{size} q{gate}" for gate in range(size))


def lists(size: int) -> Iterator[str]:
    yield "from,to"
    yield from (f'v{tail},"v{head}, v{head + 1}"' for tail, head in arcs(size))


def lines(make: Callable[[int], Iterator[str]]) -> Callable[[Path, int], object]:
    return lambda path, size: path.write_text("\n".join(make(size)) + "\n")


def zipped(path: Path, size: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("g.txt", edge_list(size))


def workbook(path: Path, size: int) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("from", "to"), *arcs(size // 4)]:
        sheet.append(row)
    book.save(path)


WRITERS: dict[str, Callable[[Path, int], object]] = {
    "marks.csv": lines(marks),
    "g.tgf": lines(tgf),
    "rules.txt": lines(rules),
    "g.blif": lines(blif),
    "lists.adjlist": lines(lists),
    "g.xlsx": workbook,
    "g.zip": zipped,
    "g.xz": lambda path, size: path.write_bytes(lzma.compress(edge_list(size), preset=1)),
    "g.bz2": lambda path, size: path.write_bytes(bz2.compress(edge_list(size))),
}


def seconds(taustar: Path, path: Path) -> float:
    runs = [measure(taustar, "info", path, "--json") for _ in range(3)]
    require(runs[0].result["arcs"] > 0, f"{path.name} has no arcs")
    return min(run.seconds for run in runs)


def growth(taustar: Path, scratch: Path) -> Iterator[tuple[object, ...]]:
    for name, write in WRITERS.items():
        times = []
        for size in (SIZE, 10 * SIZE):
            write(scratch / name, size)
            times.append(seconds(taustar, scratch / name))
        yield name, *times, times[1] / times[0]


def against(taustar: Path, other: Path, scratch: Path) -> Iterator[tuple[object, ...]]:
    for name in ("edge-list", "csv"):
        path = scratch / f"large.{name}"
        with path.open("w") as file:
            subprocess.run([taustar, "generate", "gnm", "n=2500000", "--format", name], stdout=file, check=True)
        ours, theirs = seconds(taustar, path), seconds(other, path)
        yield name, ours, theirs, ours / theirs


def reading(bench: Bench) -> None:
    """Ten times the input in more formats; and with --against, ten million arcs beside that build"""
    table(["File", "Seconds", "Ten times the size", "Ratio"], growth(bench.taustar, bench.scratch))
    if bench.other:
        rows = against(bench.taustar, bench.other, bench.scratch)
        table(["Ten million arcs", "Seconds", "The other build", "Ratio"], rows)
