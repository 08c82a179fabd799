from pathlib import Path

import matchdist as md
import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_the_repository(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])


@pytest.fixture(scope="session")
def paths():
    """Twelve random functions on a path, in two classes that are far apart."""
    random = np.random.default_rng(0)
    edges = np.column_stack([np.arange(39), np.arange(1, 40)])
    return [
        md.Module.from_lower_star(random.random((40, 2)) + 3 * (i % 2), edges) for i in range(12)
    ]
