"""Graphs and GUDHI's simplex trees, read through their methods, so that neither is imported."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, floats
from ._data import Data, Target, on_vertices, whole
from ._labelled import along_edges, as_mapping, in_order, index_of
from ._reading import doubt, warn

Edges = NDArray[np.int64]


def _is_name(values: Any) -> bool:
    return isinstance(values, str)


def _attribute(owners: list[tuple[Any, Mapping[str, Any]]], name: str, kind: str) -> Floats:
    for owner, attributes in owners:
        if name not in attributes:
            raise ValueError(f"{kind} {owner!r} has no {name!r}; it has {list(attributes)}")
    return floats([attributes[name] for _, attributes in owners], name)


def _is_function(values: Any) -> bool:
    return _is_name(values) or as_mapping(values) is not None


def _is_pair(values: Any) -> bool:
    """Two or three parameters given apart, rather than the values of so many vertices."""
    if not isinstance(values, list | tuple) or len(values) not in (2, 3):
        return False
    return any(map(_is_function, values))


def _split(values: Any, edge_values: Any, is_on_edges: Callable[[Any], bool]) -> tuple[Any, Any]:
    """The parameters on the vertices as a list, and the one on the edges."""
    if not _is_pair(values):
        return [values], edge_values
    if edge_values is None and len(values) == 2 and is_on_edges(values[1]):
        return [values[0]], values[1]
    return list(values), edge_values


def _names_edges(values: Any, vertices: Sequence[Any]) -> bool:
    mapping = as_mapping(values)
    if mapping is None or (vertices and all(vertex in mapping for vertex in vertices)):
        return False
    return all(isinstance(key, tuple) for key in mapping)


def _joined(parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else np.column_stack([floats(p, "values") for p in parts])


def _of_networkx(
    graph: Any, values: Any, edge_values: Any, as_is: bool
) -> tuple[Edges, int, Any, Any]:
    nodes = list(graph.nodes(data=True))
    keyed = {"keys": True} if getattr(graph, "is_multigraph", bool)() else {}
    links = [(edge[:-1], edge[-1]) for edge in graph.edges(data=True, **keyed)]
    names = [node for node, _ in nodes]
    places = list(range(len(nodes)))

    def is_on_edges(function: Any) -> bool:
        if not _is_name(function):
            return _names_edges(function, names)
        return any(function in at for _, at in links) and not any(function in at for _, at in nodes)

    def on_nodes(function: Any) -> Any:
        if _is_name(function):
            return _attribute(nodes, function, "node")
        if as_mapping(function) is None:
            if names != places and set(names) == set(places):
                finding = f"the graph's nodes begin {names[:4]}, so an array may go by either order"
                remedy = "give a dict, such as dict(enumerate(values)) or dict(zip(graph, values))"
                doubt(finding, remedy, "the order of the nodes", as_is)
            pairs = function if isinstance(function, list) else []
            if len(names) > 2 and [row[0] for row in pairs if isinstance(row, tuple)] == names:
                doubt("each pair begins with its node", "give a dict", "that as a value", as_is)
        return in_order(function, names, "node")

    parts, edge_values = _split(values, edge_values, is_on_edges)
    if _is_name(edge_values):
        edge_values = _attribute(links, edge_values, "edge")
    edge_values = along_edges(edge_values, [edge for edge, _ in links])
    index = dict(zip(names, places, strict=True))
    edges = np.array([[index[u], index[v]] for (u, v, *_), _ in links], dtype=np.int64)
    return (
        edges.reshape(-1, 2),
        len(nodes),
        _joined([on_nodes(part) for part in parts]),
        edge_values,
    )


def _of_matrix(graph: Any, values: Any, edge_values: Any) -> tuple[Edges, int, Any, Any]:
    if graph.shape[0] != graph.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not {graph.shape}")
    if edge_values is not None:
        raise ValueError("a sparse matrix holds its own edge values")
    entries = graph.tocoo(copy=True)
    count = graph.shape[0]
    entries.sum_duplicates()
    parts = values if _is_pair(values) else [values]
    at = floats(_joined([in_order(part, range(count), "vertex") for part in parts]), "values")
    edges = np.column_stack([entries.row, entries.col])
    is_zero = entries.data == 0
    if zeros := np.count_nonzero(is_zero & (entries.row != entries.col)):
        meaning = "no edges" if at.ndim == 2 else "edges of value 0; eliminate_zeros() drops them"
        warn([f"the matrix stores {zeros} zeros, which are taken as {meaning}"])
    return (edges[~is_zero], count, at, None) if at.ndim == 2 else (edges, count, at, entries.data)


def _of_list(
    graph: Any, values: Any, edge_values: Any, as_is: bool
) -> tuple[Edges, None, Any, Any]:
    edges, stored = _of_edge_list(graph, as_is)
    ends = np.unique(edges).tolist()
    parts, edge_values = _split(values, edge_values, lambda function: _names_edges(function, ends))
    rows, index = index_of(graph), index_of(edge_values)
    if rows and index and not isinstance(index[0], tuple):
        edge_values = edge_values if index == rows else in_order(edge_values, rows, "row")
    else:
        edge_values = along_edges(edge_values, [tuple(edge) for edge in edges.tolist()])
    if labels := next((list(mapping) for mapping in map(as_mapping, parts) if mapping), None):
        is_numbered = all(isinstance(label, Real) for label in labels)
        vertices = sorted({*labels, *ends}) if is_numbered else list(range(len(labels)))
        parts = [in_order(part, vertices, "vertex") for part in parts]
        edges = np.searchsorted(vertices, edges) if is_numbered else edges
    at = floats(_joined(parts), "values")
    return edges, None, at, stored if edge_values is None and at.ndim == 1 else edge_values


def _of_edge_list(graph: Any, as_is: bool) -> tuple[Edges, Floats | None]:
    if hasattr(graph, "get_edgelist"):
        raise TypeError("this is a graph of igraph; give its edge list, graph.get_edgelist()")
    rows = floats(graph if hasattr(graph, "__array__") else list(graph), "the edges")
    if rows.ndim == 2 and len(rows) == 2 and rows.shape[1] > 2 and np.all(rows % 1 == 0):
        advice = "if each column is an edge, as in PyTorch Geometric's edge_index, transpose it"
        if rows.shape[1] > 3:
            raise ValueError(f"an edge list has a row for each edge; {advice}")
        doubt("the edges have two rows of three", advice, "the third column as values", as_is)
    rows = rows.reshape(0, 2) if rows.size == 0 else rows
    if rows.ndim != 2 or rows.shape[1] not in (2, 3) or not np.all(rows[:, :2] % 1 == 0):
        raise ValueError("an edge list has rows (u, v) or (u, v, value), with whole u and v")
    if len(rows) == rows.shape[1] and np.array_equal(rows, rows.T) and not rows.diagonal().any():
        raise ValueError("this may be an adjacency matrix; give that as a SciPy sparse matrix")
    return rows[:, :2].astype(np.int64), rows[:, 2] if rows.shape[1] == 3 else None


def edges_of(graph: Any, as_is: bool) -> tuple[Edges, list[Any]]:
    """Each edge once and without loops, as places in the list of the vertices."""
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        places = {node: place for place, node in enumerate(graph.nodes)}
        edges = np.array([(places[u], places[v]) for u, v in graph.edges()])
        names = list(places)
    elif hasattr(graph, "tocoo"):
        edges = np.transpose(graph.tocsr().nonzero())
        names = list(range(graph.shape[0]))
    else:
        ends = _of_edge_list(graph, as_is)[0]
        edges = np.searchsorted(np.unique(ends), ends)
        names = np.unique(ends).tolist()
    edges = np.sort(edges.reshape(-1, 2).astype(np.int64), axis=1)
    return np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0), names


def graph_data(
    graph: Any, values: Any, edge_values: Any, floor: float, dim: int, as_is: bool
) -> Data:
    if isinstance(values, list | tuple) and len(values) > 3 and any(map(_is_function, values)):
        raise ValueError(f"give up to three functions on a graph, not {len(values)}")
    count: int | None
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        edges, count, values, edge_values = _of_networkx(graph, values, edge_values, as_is)
    elif hasattr(graph, "tocoo"):
        edges, count, values, edge_values = _of_matrix(graph, values, edge_values)
    else:
        edges, count, values, edge_values = _of_list(graph, values, edge_values, as_is)
    at = floats(values, "values")
    count = len(np.atleast_1d(at)) if count is None else count
    if at.shape not in ((count,), (count, 2), (count, 3)):
        wanted = f"({count}, 2) or ({count},), or for three parameters ({count}, 3)"
        raise ValueError(f"values must have shape {wanted}, not {at.shape}")
    if edges.size and not 0 <= edges.min() <= edges.max() < count:
        raise ValueError(f"an edge names a vertex outside 0 to {count - 1}")
    if at.ndim == 2 and edge_values is not None:
        raise ValueError("with edge_values, give one value a vertex")
    lengths = np.full(len(edges), -np.inf)
    if at.ndim == 2:
        cells, _ = _cells(at, edges, lengths)
        return Data(
            "from_cells", (cells, at.shape[-1]), dim, {None: on_vertices(at.shape, {0: 0, 1: 1})}
        )
    lengths = _edge_lengths(edge_values, len(edges), floor)
    cells, kept = _cells(np.column_stack([at, np.full(count, floor)]), edges, lengths)
    targets = {None: whole(at.shape, 0), "edge_values": Target(lengths.shape, {(1, 1): kept})}
    return Data("from_cells", (cells, 2), dim, targets)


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


def _cells(at: Floats, edges: Edges, lengths: Floats) -> tuple[list[Any], list[int]]:
    """Also the edges that are kept: no loops, and of parallel ones that with the least value."""
    order = np.argsort(lengths, kind="stable")
    order = order[(edges[order, 0] != edges[order, 1]) & (lengths[order] < np.inf)]
    ends, first = np.unique(np.sort(edges[order], axis=1), axis=0, return_index=True)
    grades = np.maximum(at[ends[:, 0]], at[ends[:, 1]])
    grades[:, 1] = np.maximum(grades[:, 1], lengths[order][first])
    cells: list[Any] = [(0, [], [tuple(grade)]) for grade in at.tolist()]
    cells += [
        (1, two, [tuple(grade)]) for two, grade in zip(ends.tolist(), grades.tolist(), strict=True)
    ]
    return cells, order[first].tolist()


def gudhi_data(tree: Any, values: Any, dim: int) -> Data:
    if not hasattr(tree, "get_skeleton") or hasattr(tree, "num_parameters"):
        raise TypeError(f"expected a GUDHI SimplexTree, not {type(tree).__name__}")
    if (labelled := as_mapping(values)) is None:
        if (array := floats(values, "values")).ndim != 1:
            raise ValueError(f"values must have shape (n,), not {array.shape}")
        labelled = dict(enumerate(array.tolist()))
    elif any(np.ndim(value) for value in labelled.values()):
        raise ValueError("give one value a vertex")
    elif index_of(values) is not None and not any(isinstance(v, Real) for v in labelled):
        labelled = dict(enumerate(in_order(values, range(len(labelled)), "vertex")))
    values = labelled
    simplices = []
    for simplex, scale in tree.get_skeleton(dim + 1):
        if missing := [vertex for vertex in simplex if vertex not in values]:
            raise ValueError(f"vertex {missing[0]} has no value")
        value = float(np.max([values[vertex] for vertex in simplex]))
        simplices.append((list(simplex), [] if scale == np.inf else [(value, float(scale))]))
    vertices = [simplex[0] for simplex, _ in simplices if len(simplex) == 1]
    places = {vertex: place for place, vertex in enumerate(values)}
    target = Target((len(values),), {(0, 0): [places[vertex] for vertex in vertices]})
    return Data("from_simplices", (simplices, 2), dim, {None: target}, vertices)
