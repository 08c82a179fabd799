"""From graphs to modules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .. import _native
from .._arrays import Floats
from .._graphs import edges_of
from .._module import Module
from ._base import Objects, store
from ._modules import Modules

_HEAT = re.compile(r"hks(?:\[(\d+\.?\d*(?:e[-+]?\d+)?)\])?")


def _heat(edges: Any, degrees: Floats, time: float) -> Floats:
    """The diagonal of the heat kernel of the normalised Laplacian."""
    _native.admit([4, len(degrees), len(degrees)])
    laplacian = np.diag((degrees > 0) * 1.0)
    for rows, columns in (edges.T, edges.T[::-1]):
        laplacian[rows, columns] = -1 / np.sqrt(degrees[rows] * degrees[columns])
    rates, vectors = np.linalg.eigh(laplacian)
    # Vertices that are alike should tie, whatever their order.
    return np.asarray(np.round(vectors**2 @ np.exp(-time * rates), 12))


def _values(graph: Any, function: Any, as_is: bool) -> Any:
    if callable(function):
        values = function(graph)
        # What is computed from a graph is in the order of its nodes.
        is_bare = hasattr(graph, "nodes") and isinstance(values, list | tuple | np.ndarray)
        return dict(zip(graph.nodes, values, strict=True)) if is_bare else values
    if not isinstance(function, str):
        raise TypeError(f"a function is a callable or a name, not {type(function).__name__}")
    heat = _HEAT.fullmatch(function)
    if not heat and function != "degree":
        if not hasattr(graph, "nodes"):
            raise ValueError(f'a function by name is "degree" or "hks[TIME]", not {function!r}')
        return function
    edges, names = edges_of(graph, as_is)
    degrees = np.bincount(edges.ravel(), minlength=len(names)).astype(np.float64)
    values = _heat(edges, degrees, float(heat[1] or 10)) if heat else degrees
    return dict(zip(names, values.tolist(), strict=True))


class GraphModules(Modules):
    """From a sequence of graphs to an array of modules.

    Args:
        functions: Two or three, on the vertices. Each is ``"degree"``; ``"hks"``, the heat kernel
            signature of the normalised Laplacian at time 10, or ``"hks[TIME]"``; a callable from a
            graph to its values, such as ``nx.closeness_centrality``; or a networkx attribute.
            The first two ignore weights, directions, loops and parallel edges.
        dim, as_is, n_jobs, progress: As in `PointModules`.

    Example:
        >>> graphs = [[(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2)]]
        >>> md.sklearn.GraphModules().transform(graphs)[0, 1].labels
        ('hks', 'degree')
    """

    def __init__(
        self,
        functions: Sequence[str | Callable[[Any], Any]] = ("hks", "degree"),
        *,
        dim: int | Sequence[int] = (0, 1),
        as_is: bool = False,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _make(self, graph: Any, dims: list[int]) -> list[Module]:
        graph = list(graph) if isinstance(graph, Iterator) else graph
        values: Any = [_values(graph, function, self.as_is) for function in self.functions]
        if all(isinstance(part, list | tuple | np.ndarray) for part in values):
            values = np.column_stack(values)
        names = [getattr(function, "__name__", str(function)) for function in self.functions]
        modules = [Module.from_graph(graph, values, dim=dim, as_is=self.as_is) for dim in dims]
        for module in modules if len(names) == 2 else []:
            module._labels = names[0], names[1]
        return modules

    def transform(self, X: Iterable[Any]) -> Objects:
        """Each graph is as in `Module.from_graph`."""
        if isinstance(self.functions, str) or len(self.functions) not in (2, 3):
            raise ValueError("functions must be a list of two or three")
        return self._build(X, self._make)
