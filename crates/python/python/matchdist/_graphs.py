"""Graphs and GUDHI's simplex trees, read through their methods, so that neither is imported."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, floats

Edges = NDArray[np.int64]


def _is_name(values: Any) -> bool:
    return isinstance(values, str)


def _attribute(owners: list[tuple[Any, Mapping[str, Any]]], name: str, kind: str) -> Floats:
    for owner, attributes in owners:
        if name not in attributes:
            raise ValueError(f"{kind} {owner!r} has no {name!r}; it has {list(attributes)}")
    return floats([attributes[name] for _, attributes in owners], name)


def _of_networkx(graph: Any, values: Any, edge_values: Any) -> tuple[Edges, int, Any, Any]:
    nodes = list(graph.nodes(data=True))
    links = [((u, v), attributes) for u, v, attributes in graph.edges(data=True)]
    if isinstance(values, list | tuple) and len(values) == 2 and all(map(_is_name, values)):
        is_on_edges = any(values[1] in attributes for _, attributes in links)
        if edge_values is None and is_on_edges and not any(values[1] in own for _, own in nodes):
            values, edge_values = values
        else:
            values = np.column_stack([_attribute(nodes, name, "node") for name in values])
    if _is_name(values):
        values = _attribute(nodes, values, "node")
    elif isinstance(values, Mapping):
        values = [values[node] for node, _ in nodes]
    if _is_name(edge_values):
        edge_values = _attribute(links, edge_values, "edge")
    index = {node: place for place, (node, _) in enumerate(nodes)}
    edges = np.array([[index[u], index[v]] for (u, v), _ in links], dtype=np.int64)
    return edges.reshape(-1, 2), len(nodes), values, edge_values


def _of_edge_list(graph: Any) -> tuple[Edges, Floats | None]:
    rows = floats(graph if hasattr(graph, "__array__") else list(graph), "the edges")
    rows = rows.reshape(0, 2) if rows.size == 0 else rows
    if rows.ndim != 2 or rows.shape[1] not in (2, 3) or not np.all(rows[:, :2] % 1 == 0):
        raise ValueError("an edge list has rows (u, v) or (u, v, value), with whole u and v")
    if len(rows) == rows.shape[1] and np.array_equal(rows, rows.T) and not rows.diagonal().any():
        raise ValueError("this may be an adjacency matrix; give that as a SciPy sparse matrix")
    return rows[:, :2].astype(np.int64), rows[:, 2] if rows.shape[1] == 3 else None


def graph_module(
    graph: Any, values: Any, edge_values: Any, floor: float, dim: int
) -> _native.Module:
    count, stored = None, None
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        edges, count, values, edge_values = _of_networkx(graph, values, edge_values)
    elif hasattr(graph, "tocoo"):
        if graph.shape[0] != graph.shape[1]:
            raise ValueError(f"an adjacency matrix must be square, not {graph.shape}")
        if edge_values is not None:
            raise ValueError("a sparse matrix holds its own edge values")
        entries, count = graph.tocoo(copy=True), graph.shape[0]
        entries.sum_duplicates()
        edges, stored = np.column_stack([entries.row, entries.col]), entries.data
    else:
        edges, stored = _of_edge_list(graph)
    at = floats(values, "values")
    count = len(np.atleast_1d(at)) if count is None else count
    if at.shape not in ((count,), (count, 2)):
        raise ValueError(f"values must have shape ({count}, 2) or ({count},), not {at.shape}")
    if edges.size and not 0 <= edges.min() <= edges.max() < count:
        raise ValueError(f"an edge names a vertex outside 0 to {count - 1}")
    if at.ndim == 2 and edge_values is not None:
        raise ValueError("with edge_values, give one value a vertex")
    lengths = np.full(len(edges), -np.inf)
    if at.ndim == 1:
        lengths = _edge_lengths(stored if edge_values is None else edge_values, len(edges), floor)
        at = np.column_stack([at, np.full(count, floor)])
    return _from_edges(at, edges, lengths, dim)


def _edge_lengths(edge_values: Any, edges: int, floor: float) -> Floats:
    if edge_values is None:
        raise ValueError("give two values a vertex, or edge_values")
    lengths = floats(edge_values, "edge_values")
    if lengths.shape != (edges,):
        raise ValueError(f"there are {edges} edges, but edge_values has shape {lengths.shape}")
    if not np.all(lengths >= floor):
        raise ValueError(
            f"an edge has the value {lengths.min()}, but vertices appear at {floor}; "
            "pass a floor below the edges of all your graphs"
        )
    return lengths


def _from_edges(at: Floats, edges: Edges, lengths: Floats, dim: int) -> _native.Module:
    """Loops are left out, and an edge that is listed twice has the smaller value."""
    order = np.argsort(lengths, kind="stable")
    order = order[(edges[order, 0] != edges[order, 1]) & (lengths[order] < np.inf)]
    ends, first = np.unique(np.sort(edges[order], axis=1), axis=0, return_index=True)
    grades = np.maximum(at[ends[:, 0]], at[ends[:, 1]])
    grades[:, 1] = np.maximum(grades[:, 1], lengths[order][first])
    cells = [(0, [], [(x, y)]) for x, y in at.tolist()] + [
        (1, pair, [(x, y)]) for pair, (x, y) in zip(ends.tolist(), grades.tolist(), strict=True)
    ]
    return _native.Module.from_cells(cells, dim)


def gudhi_module(tree: Any, values: Any, dim: int) -> _native.Module:
    if not hasattr(tree, "get_skeleton") or hasattr(tree, "num_parameters"):
        raise TypeError(f"expected a GUDHI SimplexTree, not {type(tree).__name__}")
    if not isinstance(values, Mapping):
        if (array := floats(values, "values")).ndim != 1:
            raise ValueError(f"values must have shape (n,), not {array.shape}")
        values = dict(enumerate(array.tolist()))
    simplices = []
    for simplex, scale in tree.get_skeleton(dim + 1):
        if missing := [vertex for vertex in simplex if vertex not in values]:
            raise ValueError(f"vertex {missing[0]} has no value")
        value = float(np.max([values[vertex] for vertex in simplex]))
        simplices.append((list(simplex), [] if scale == np.inf else [(value, float(scale))]))
    return _native.Module.from_simplices(simplices, dim)
