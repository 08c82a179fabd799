"""Samples that are one module, or a row of several."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._module import Module


def grouped(samples: Iterable[Any]) -> tuple[list[Module], int]:
    """All modules of samples that are one module or a row of several, and how many each has."""
    table = hasattr(samples, "columns")
    rows = [
        [sample] if isinstance(sample, Module) else sample
        for sample in (np.asarray(samples) if table else samples)
    ]
    for index, row in enumerate(rows):
        is_row = isinstance(row, list | tuple | np.ndarray) and len(row) > 0
        if not (is_row and all(isinstance(module, Module) for module in row)):
            kind = type(row).__name__
            raise TypeError(f"sample {index}: expected a Module, not {kind}; see Module.from_*")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"sample {index} has {len(row)} modules, but sample 0 has {len(rows[0])}"
            )
    return [module for row in rows for module in row], len(rows[0]) if rows else 1
