"""`run`, and an experiment's results."""

from __future__ import annotations

import html
import os
import pathlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _jobs, _plan
from ._errors import InputError
from ._figure import Figure, stored
from ._methods import Function
from ._options import Path
from ._shipping import Shipment

if TYPE_CHECKING:
    import polars


class Results:
    """The report in a result folder. `Results(folder)` opens an earlier one."""

    def __init__(self, folder: Path, summary: str = "", problems: Sequence[str] = ()) -> None:
        import polars

        self.folder: pathlib.Path = pathlib.Path(os.fspath(folder)).absolute()
        if not (self.folder / "runs.parquet").is_file():
            raise InputError(f"{folder} holds no report; the command 'taustar report' writes it")
        #: A row for each instance and method.
        self.runs: polars.DataFrame = polars.read_parquet(self.folder / "runs.parquet", glob=False)
        #: For each claim: how often it was checked, could have failed, and was violated.
        self.claims: polars.DataFrame = _read_csv(self.folder / "claims.csv")
        self.tables: dict[str, polars.DataFrame] = {
            file.stem: _read_csv(file) for file in sorted(self.folder.glob("tables/*.csv"))
        }
        self.figures: dict[str, Figure] = {
            file.stem: stored(file.with_suffix(""), file.with_suffix(".txt").read_text(encoding="utf-8").strip())
            for file in sorted(self.folder.glob("figures/*.svg"))
        }
        #: The failed checks, violated claims and crashes of the run that gave these results. `runs` has them too.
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
    roundings: Iterable[Function] = (),
    baselines: Iterable[Function] = (),
) -> Results:
    """Runs an experiment, or resumes it, and writes its report. Ctrl-C stops it with the results so far stored.

    A method that fails costs its own rows, and gives a warning. A function's rows are made anew when it changes.

    Args:
        experiment: A built-in name, a TOML file, a result folder to resume, or a dict with the keys of such a file.
            In a dict, "rounding" and "baselines" under "methods" may list functions beside names.
        out: The result folder; by default runs/NAME.
        data: Where the graph files are; by default beside the file, or for a dict in the working folder.
        jobs: How many calls run at a time; by default one for each core.
        shard: "I/N" runs only that share of the instances.
        retry_failed: Whether to run timeouts and crashes again.
        roundings: Functions that the experiment names; my_rounding goes by "my-rounding". Likewise `baselines`.
    """
    shipment = Shipment()
    named = [shipment.add(each, True) for each in roundings] + [shipment.add(each, False) for each in baselines]
    text = _plan.as_toml(experiment, shipment) if isinstance(experiment, Mapping) else ""
    request = {
        "experiment": "-" if isinstance(experiment, Mapping) else experiment,
        "out": out,
        "data": data,
        "jobs": jobs,
        "shard": shard,
        "retry_failed": retry_failed,
        "own_methods": named,
    }
    report = _jobs.call("run", request, shipment, text)
    for problem in report["problems"]:
        warnings.warn(problem, stacklevel=2)
    return Results(report["folder"], report["summary"].strip(), report["problems"])
