"""The lines through three parameters along which landscapes are taken."""

import numpy as np

from .._arrays import Floats
from .._framing import grade_box
from .._module import Module

Probe = tuple[tuple[list[float], list[float]], list[float]]

# The modules from which heights are chosen.
_SAMPLE = 16


def _spiral(count: int) -> Floats:
    """Points of the unit cube that are spread evenly around its centre, across its diagonal."""
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    radii = 0.35 * np.sqrt(np.arange(count) / max(count - 1, 1))
    across = np.array([[1, -1, 0] / np.sqrt(2), [1, 1, -2] / np.sqrt(6)])
    return np.asarray(
        0.5 + radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)]) @ across
    )


def probes(modules: list[Module], slopes: Floats, offsets: int, heights: int) -> list[Probe]:
    """For each slope, each axis in turn grows that much faster than the other two."""
    low, high = grade_box(modules)
    rates = {tuple(np.where(axis, 1 / slope, 1.0)) for slope in slopes for axis in np.eye(3)}
    points = (low + _spiral(offsets) * (high - low)).tolist()
    lines = [
        (point, [rate / max(all) for rate in all]) for all in sorted(rates) for point in points
    ]
    lines += [(low.tolist(), axis) for axis in np.eye(3).tolist()]
    sample = modules[:: -(-len(modules) // _SAMPLE)]
    diagrams = (
        [module.diagram(point, weights=weights) for module in sample] for point, weights in lines
    )

    def spread(bars: list[Floats]) -> list[float]:
        ends = [
            end for diagram in bars for bar in diagram.tolist() for end in bar if end < np.inf
        ] or [0.0]
        return list(np.linspace(min(ends), max(ends), heights + 1)[1:].tolist())

    return [(line, spread(bars)) for line, bars in zip(lines, diagrams, strict=True)]
