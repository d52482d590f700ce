"""How the roundings, the harness and the readers grow with their input."""

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import pyarrow
import pyarrow.parquet
from common import Bench, measure, table


def roundings(bench: Bench) -> None:
    """The roundings, given the cover, and Figure 3"""

    def seconds(rounding: str, n: int) -> float:
        options = f"--epsilon 0.1 --rounding {rounding} --threads 1"
        return min(float(bench.solve(bench.graph(f"gnm n={n}"), options).result["rounding"]["seconds"]) for _ in range(3))

    times = {rounding: [seconds(rounding, n) for n in (1000, 10000)] for rounding in ("seymour", "spheres")}
    table(["rounding", "n = 1,000 (s)", "n = 10,000 (s)", "ratio"], ([name, a, b, b / a] for name, (a, b) in times.items()))
    matrix = bench.relax(bench.graph("gnm n=12"), "--fractional matrix --epsilon 0.5")
    print(f"matrix at ε = 0.5 takes {matrix.solver_seconds:.1f} s on gnm n=12.\n")


def harness(bench: Bench) -> None:
    """The harness, on calls that take almost no time"""

    def rows() -> Iterator[list[object]]:
        for count in (10_000, 100_000):
            experiment, out = bench.scratch / "overhead.toml", bench.scratch / f"rows-{count}"
            experiment.write_text(
                f"seeds = {count // 10}\n[[instances]]\nfamily = 'gnm'\nn = 8\ndegree = 2\n[methods]\nepsilon = 0.5\n"
                "rounding = ['seymour', 'seymour-best', 'spheres', 'spheres-best', 'threshold']\n"
                "improve = ['none', 'prune']\n"
            )
            command = [bench.taustar, "run", experiment, "--out", out, "--jobs", 1]
            calls = measure(*command, "--no-report")
            resume, report = measure(*command), measure(bench.taustar, "report", out)
            per_row = [1000 * step.seconds / count for step in (calls, resume, report)]
            yield [count, *per_row, max(step.megabytes for step in (calls, resume, report))]

    table(["rows", "run (ms a row)", "resume with report (ms a row)", "report (ms a row)", "peak MB"], rows())


def loading(bench: Bench) -> None:
    """Writing and reading edge lists"""
    read_with_igraph = (
        "import igraph, sys, time; start = time.perf_counter(); igraph.Graph.Read_Edgelist(sys.argv[1]);"
        "print(time.perf_counter() - start)"
    )
    seconds = []

    def rows() -> Iterator[list[object]]:
        for arcs in (1_000_000, 10_000_000):
            recipe = f"gnm n={arcs // 4}"
            written = measure("sh", "-c", '"$0" generate "$@" >/dev/null', bench.taustar, *recipe.split())
            ours = min((measure(bench.taustar, "info", bench.graph(recipe)) for _ in range(7)), key=lambda run: run.seconds)
            theirs = float(measure(sys.executable, "-c", read_with_igraph, bench.graph(recipe)).output)
            seconds.append(ours.seconds)
            yield [arcs, written.seconds, ours.seconds, ours.megabytes, theirs, theirs / ours.seconds]

    table(["arcs", "generate (s)", "read (s)", "peak MB", "igraph reads (s)", "igraph ÷ taustar"], rows())
    print(f"Ten times the arcs take {seconds[1] / seconds[0]:.1f} times as long to read.\n")


def readers(bench: Bench) -> None:
    """Reading each of the other formats, and ten times as much"""

    def arcs(count: int) -> list[tuple[str, str]]:
        return [(f"v{arc // 4}", f"v{(arc * 7919 + 1) % (count // 4)}") for arc in range(count)]

    def lolib(count: int) -> str:
        size = int(count**0.5)
        return f"{size}\n" + "".join(" ".join(str(row * column % 97) for column in range(size)) + "\n" for row in range(size))

    texts: dict[str, Callable[[int], str]] = {
        "sif": lambda count: "".join(f"{u} pp {v}\n" for u, v in arcs(count)),
        "bnet": lambda count: "".join(f"{u}, !{v} & {u}\n" for u, v in arcs(count)),
        "lgl": lambda count: "".join(f"# {u}\n{v} 2\n" for u, v in arcs(count)),
        "lolib": lolib,
        "soc": lambda count: "".join("1: " + ",".join(str((vote + rank * 7) % 20) for rank in range(20)) + "\n" for vote in range(count // 20)),
        "gexf": lambda count: '<gexf><graph defaultedgetype="directed">' + "".join(f'<edge source="{u}" target="{v}"/>' for u, v in arcs(count)) + "</graph></gexf>",
        "json": lambda count: json.dumps({"elements": [{"data": {"source": u, "target": v}} for u, v in arcs(count)]}),
    }

    def written(extension: str, count: int) -> Path:
        path = bench.scratch / f"{count}.{extension}"
        if extension == "parquet":
            pyarrow.parquet.write_table(pyarrow.table(list(zip(*arcs(count))), ["source", "target"]), path)
        else:
            path.write_text(texts[extension](count))
        return path

    def rows() -> Iterator[list[object]]:
        for extension in [*texts, "parquet"]:
            paths = [written(extension, count) for count in (100_000, 1_000_000)]
            small, large = (min(measure(bench.taustar, "info", path).seconds for _ in range(3)) for path in paths)
            yield [extension, small, large, large / small]

    table(["format", "100,000 entries (s)", "1,000,000 (s)", "ratio"], rows())
