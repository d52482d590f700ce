"""`run`, and an experiment's results."""

from __future__ import annotations

import html
import os
import pathlib
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _jobs, _plan
from ._errors import InputError
from ._figure import Figure, stored
from ._methods import Function, Solver
from ._options import Path
from ._shipping import Shipment
from ._views import Views

if TYPE_CHECKING:
    import polars


class Results(Views):
    """The report in a result folder. `Results(folder)` opens an earlier one.

    Attributes:
        folder: Where it is.
        runs: A Polars frame with a row for each instance, method and repeat. Its column `ratio` is the ratio to τ*:
            cost ÷ τ*. `Solution.ratio` is another, the ratio to the lower bound on the optimum.
        claims: For each claim: how often it was checked, could have failed, and was violated.
        tables: Polars frames, by name.
        figures: `Figure`s, by name.
        problems: The failed checks, violated claims and crashes of the run that gave these results. `runs` has them too.
    """

    def __init__(self, folder: Path, summary: str = "", problems: Sequence[str] = ()) -> None:
        import polars

        self.folder: pathlib.Path = pathlib.Path(os.fspath(folder)).absolute()
        if not (self.folder / "runs.parquet").is_file():
            raise InputError(f"{folder} holds no report; the command 'taustar report' writes it")
        self.runs: polars.DataFrame = polars.read_parquet(self.folder / "runs.parquet", glob=False)
        self.claims: polars.DataFrame = _read_csv(self.folder / "claims.csv")
        self.tables: dict[str, polars.DataFrame] = {
            file.stem: _read_csv(file) for file in sorted(self.folder.glob("tables/*.csv"))
        }
        self.figures: dict[str, Figure] = {
            file.stem: stored(file.with_suffix(""), file.with_suffix(".txt").read_text(encoding="utf-8").strip())
            for file in sorted(self.folder.glob("figures/*.svg"))
        }
        self.problems: list[str] = list(problems)
        self._summary = summary

    def __repr__(self) -> str:
        return "\n".join([self._summary or f"{len(self.runs)} rows in {self.folder}", *self.problems])

    def _repr_html_(self) -> str:
        figures = "".join(figure._repr_html_() for figure in self.figures.values())
        return f"<pre>{html.escape(repr(self))}</pre>{figures}"


def _read_csv(file: pathlib.Path) -> polars.DataFrame:
    import polars

    return polars.read_csv(file.read_bytes(), infer_schema_length=None, raise_if_empty=False)


def run(
    experiment: Path | Mapping[str, Any] = "paper",
    *,
    out: Path | None = None,
    data: Path | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    retry_failed: bool = False,
    fresh: bool = False,
    roundings: Iterable[Function] = (),
    baselines: Iterable[Function] = (),
    solvers: Iterable[Solver] = (),
) -> Results:
    """Runs an experiment, or resumes it, and writes its report. Ctrl-C stops it with the results so far stored.

    A method that fails costs its own rows, and gives a warning. A function's rows are made anew when it changes.

    Args:
        experiment: A built-in name, a TOML file, a result folder to resume, or a dict with the keys of such a file.
            In a dict, "fractional", "rounding" and "baselines" under "methods" may list functions beside names, and
            grids such as {"method": function, "radius": [0.25, 0.5]}. An entry of "instances" may have a function
            `f(seed, ...)` as its "family", or a list or a dict of "graphs".
        out: The result folder; by default runs/NAME.
        data: Where the graph files are; by default beside the file, or for a dict in the working folder.
        jobs: How many calls run at a time; by default one for each core.
        shard: "I/N" runs only that share of the instances.
        retry_failed: Whether to run timeouts and crashes again.
        fresh: Whether to run everything again. The stored records are set aside, in the folder's earlier-records.
        roundings: Functions that a file names; my_rounding goes by "my-rounding". Likewise `baselines` and `solvers`.
    """
    shipment = Shipment()
    named = [shipment.add(each, "rounding") for each in roundings]
    named += [shipment.add(each, "baseline") for each in baselines]
    named += [shipment.add(each, "fractional") for each in solvers]
    request: dict[str, Any] = {
        "out": out,
        "data": data,
        "jobs": jobs,
        "shard": shard,
        "retry_failed": retry_failed,
        "fresh": fresh,
        "own_methods": named,
    }
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(experiment, Mapping):
            request["text"] = _plan.as_toml(experiment, shipment, pathlib.Path(scratch))
        else:
            request["experiment"] = experiment
        report = _jobs.call("run", request, shipment)
    for text in report["printed"]:
        print(text)
    for problem in report["problems"]:
        warnings.warn(problem, stacklevel=2)
    return Results(report["folder"], report["summary"].strip(), report["problems"])
