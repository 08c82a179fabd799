"""Orbit5k, the cells and scikit-learn's digits: time, memory and held-out accuracy.

python xtask/study.py orbits|neighbours|digits
python xtask/study.py cells FOLDER
"""

import re
import resource
import sys
import time
from pathlib import Path
from typing import Any

import matchdist as md
import numpy as np
from matchdist.sklearn import HilbertFunctions, ImageModules, Landscapes, PointModules
from sklearn.datasets import load_digits
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

TRAINING = 3500
LABELS = np.arange(5000) % 5


def orbits() -> Any:
    rates = np.array([2.5, 3.5, 4.0, 4.1, 4.3])[LABELS]
    x, y = np.random.default_rng(5000).random((2, len(LABELS)))
    clouds = np.empty((len(LABELS), 1000, 2))
    for step in range(1000):
        x = (x + rates * y * (1 - y)) % 1
        y = (y + rates * x * (1 - x)) % 1
        clouds[:, step] = np.column_stack([x, y])
    return clouds


def report(name: str, start: float, accuracy: float) -> None:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    seconds = time.perf_counter() - start
    print(f"{name}: accuracy {accuracy:.3f}, {seconds:.1f} s, peak {peak:.2f} GB", flush=True)


def features() -> None:
    clouds, start = orbits(), time.perf_counter()
    steps = PointModules(bifil="delaunay", knn=10, dim=1), Landscapes(), SVC(C=10)
    model = make_pipeline(*steps).fit(clouds[:TRAINING], LABELS[:TRAINING])
    print(f"fitted after {time.perf_counter() - start:.1f} s")
    report("Landscapes", start, model.score(clouds[TRAINING:], LABELS[TRAINING:]))


def neighbours() -> None:
    modules = PointModules(bifil="delaunay", knn=10, dim=1).transform(orbits())
    for queries, candidates, k in [(300, 350, 1), (300, 3500, 1), (1500, 3500, 1), (1500, 3500, 5)]:
        start, rows = time.perf_counter(), slice(TRAINING, TRAINING + queries)
        _, indices = md.nearest_neighbors(modules[rows], modules[:candidates], k=k)
        votes = [np.bincount(row).argmax() for row in LABELS[indices]]
        report(f"{k} of {candidates} for {queries}", start, float(np.mean(votes == LABELS[rows])))


def compare(modules: Any, flat: Any, labels: Any, repeats: int) -> None:
    folds = RepeatedStratifiedKFold(n_splits=3, n_repeats=repeats, random_state=0)
    for name, own, step in [
        ("Landscapes", modules, Landscapes(normalize=True)),
        ("HilbertFunctions", modules, HilbertFunctions()),
        ("One parameter", flat, Landscapes(slopes=(), normalize=True)),
    ]:
        start, model = time.perf_counter(), make_pipeline(step, SVC())
        report(name, start, cross_val_score(model, own, labels, cv=folds).mean())


def cells(folder: str) -> None:
    files = sorted(Path(folder).glob("*.txt"))
    labels = [re.sub(r"Sample.*", "", file.name) for file in files]
    clouds = [np.loadtxt(file, skiprows=4)[:, :2] for file in files]
    flat = PointModules(dim=1, function=lambda own: np.zeros(len(own)), max_distance=1)
    compare([md.Module.from_file(file, dim=1) for file in files], flat.transform(clouds), labels, 5)


def digits() -> None:
    """The parameters are the ink, dark first, and the row."""
    data, rows = load_digits(), np.indices((8, 8))[0]
    both, flat = (ImageModules(dim=(0, 1), values=own, xreverse=True) for own in (rows, 0 * rows))
    compare(both.transform(data.images), flat.transform(data.images), data.target, 1)


if __name__ == "__main__":
    tasks: Any = {"orbits": features, "neighbours": neighbours, "cells": cells, "digits": digits}
    tasks[sys.argv[1]](*sys.argv[2:])
