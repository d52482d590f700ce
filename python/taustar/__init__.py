"""Feedback sets and multicuts in directed graphs, with checked evidence.

The methods are those of Even, Naor, Schieber and Sudan, "Approximating Minimum Feedback Sets and Multi-Cuts in Directed
Graphs", and some beyond it.

>>> import networkx, taustar
>>> graph = networkx.DiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")])
>>> solution = taustar.solve(graph, problem="fvs")
>>> solution.set, solution.cost, solution.status
(['b'], 1.0, 'optimal')
"""

from . import _native
from ._errors import CheckError, Error, InputError, ReadWarning
from ._experiment import Results, run
from ._figure import Figure
from ._graph import Graph, generate
from ._hunt import Worst, hunt
from ._methods import Bounded, Method, Relaxation, Task
from ._solve import Solution, solve
from ._verify import Verdict, verify
from ._views import Table

__version__: str = _native.VERSION

__all__ = [
    "Bounded",
    "CheckError",
    "Error",
    "Figure",
    "Graph",
    "InputError",
    "Method",
    "ReadWarning",
    "Relaxation",
    "Results",
    "Solution",
    "Table",
    "Task",
    "Verdict",
    "Worst",
    "generate",
    "hunt",
    "run",
    "solve",
    "verify",
]
