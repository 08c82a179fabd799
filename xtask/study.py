"""Orbit5k, the cells, scikit-learn's digits and time series: time, memory and held-out accuracy.

python xtask/study.py orbits|landscapes|neighbours|digits|vectors
python xtask/study.py alarms [designs|power|outcome]…
python xtask/study.py cells|groups|series|cohorts FOLDER
"""

import re
import resource
import sys
import time
import timeit
from pathlib import Path
from typing import Any

import matchdist as md
import numpy as np
from matchdist import Module
from matchdist.sklearn import ImageModules, Landscapes, PointModules
from sklearn.datasets import load_digits
from sklearn.model_selection import RepeatedStratifiedKFold, StratifiedShuffleSplit, cross_val_score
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
    """The first split is timed from the points on."""
    clouds = orbits()
    start = time.perf_counter()
    scores = []
    modules = PointModules(bifil="delaunay", knn=10, dim=(0, 1)).transform(clouds)
    splits = StratifiedShuffleSplit(5, train_size=TRAINING, random_state=0).split(LABELS, LABELS)
    for training, test in splits:
        model = make_pipeline(md.sklearn.Features(), SVC(C=10)).fit(
            modules[training], LABELS[training]
        )
        scores.append(model.score(modules[test], LABELS[test]))
        report("Features", start, scores[-1])
    print(f"mean {np.mean(scores):.4f}")


def landscapes() -> None:
    clouds = orbits()
    start = time.perf_counter()
    steps = PointModules(bifil="delaunay", knn=10, dim=1), Landscapes(), SVC(C=10)
    model = make_pipeline(*steps).fit(clouds[:TRAINING], LABELS[:TRAINING])
    print(f"fitted after {time.perf_counter() - start:.1f} s")
    report("Landscapes", start, model.score(clouds[TRAINING:], LABELS[TRAINING:]))


def neighbours() -> None:
    modules = PointModules(bifil="delaunay", knn=10, dim=1).transform(orbits())
    for queries, candidates, k in [(300, 350, 1), (300, 3500, 1), (1500, 3500, 1), (1500, 3500, 5)]:
        start = time.perf_counter()
        rows = slice(TRAINING, TRAINING + queries)
        _, indices = md.nearest_neighbors(modules[rows], modules[:candidates], k=k)
        votes = [np.bincount(row).argmax() for row in LABELS[indices]]
        report(f"{k} of {candidates} for {queries}", start, float(np.mean(votes == LABELS[rows])))


def compare(modules: Any, flat: Any, labels: Any, repeats: int) -> None:
    folds = RepeatedStratifiedKFold(n_splits=3, n_repeats=repeats, random_state=0)
    for name, samples, step in [
        ("Features", modules, md.sklearn.Features()),
        ("One parameter", flat, md.sklearn.Features()),
    ]:
        start = time.perf_counter()
        model = make_pipeline(step, SVC(C=10))
        report(name, start, cross_val_score(model, samples, labels, cv=folds).mean())


def cell_samples(folder: str) -> tuple[list[Path], list[Module], list[str]]:
    files = sorted(Path(folder).glob("*.txt"))
    modules = [Module.from_file(file, dim=1) for file in files]
    return files, modules, [re.sub(r"Sample.*", "", file.name) for file in files]


def cells(folder: str) -> None:
    files, modules, labels = cell_samples(folder)
    clouds = [np.loadtxt(file, skiprows=4)[:, :2] for file in files]
    flat = PointModules(dim=1, function=lambda cloud: np.zeros(len(cloud)), max_distance=1)
    compare(modules, flat.transform(clouds), labels, 5)


def groups(folder: str) -> None:
    start = time.perf_counter()
    _, modules, labels = cell_samples(folder)
    built = time.perf_counter()
    print(md.compare_groups(modules, labels))
    print(f"modules {built - start:.2f} s, test {time.perf_counter() - built:.2f} s")


def alarms(*parts: str) -> None:
    from alarms import count

    count(*parts)


def cohorts(folder: str) -> None:
    """Tables of cells. The figures are written into the current folder."""
    import pandas as pd

    def report_on(name: str, *arguments: Any, **options: Any) -> None:
        for match_sizes in (True, False):
            title = name if match_sizes else f"{name}, plain"
            try:
                result = md.compare_groups(*arguments, **options, match_sizes=match_sizes)
            except ValueError as refusal:
                print(f"{title}\nRefused: {refusal}\n", flush=True)
                continue
            print(f"{title}\n{result}\n", flush=True)
            md.plot.groups(result)[0].figure.savefig(re.sub(r"\W+", "-", title), dpi=70)

    images = pd.read_csv(Path(folder, "pancreas.csv.gz")).groupby(["donor", "image"])
    tables = [table for _, table in images]
    islets: Any = {"where": {"type": "islet"}, "bifil": "delaunay", "knn": 10}
    modules = PointModules(**islets, dim=1).transform(tables)
    donors = [donor for (donor, _), _ in images]
    report_on("pancreas", modules, images.stage.first(), subjects=donors)

    cells = pd.read_csv(Path(folder, "breast.csv.gz")).query("pattern != 'cold'")
    patients = cells.groupby("patient")
    functions: dict[str, Any] = {
        "one parameter": {"function": lambda cloud: np.zeros(len(cloud))},
        "codensity": {"knn": 10},
        "distance to the tumour": {"distance_to": {"type": "tumour"}},
    }
    for name, function in functions.items():
        immune: Any = {"columns": "x,y", "where": {"type": "immune"}, "bifil": "delaunay"}
        rows = PointModules(**immune, **function, dim=(0, 1)).transform([t for _, t in patients])
        for dim in (0, 1):
            title = f"breast, {name}, dimension {dim}"
            report_on(title, rows[:, dim], patients.pattern.first(), permutations=9999)


def series(folder: str) -> None:
    """Files of the UCR archive, with the class first."""
    for file in sorted(Path(folder).glob("*_TRAIN.txt")):
        training = np.loadtxt(file)
        test = np.loadtxt(str(file).replace("_TRAIN", "_TEST"))
        kinds: dict[str, Any] = {
            "Features": "time",
            "One parameter": lambda points: 0 * points[:, 0],
        }
        for name, function in kinds.items():
            steps = md.sklearn.SeriesModules(function=function), md.sklearn.Features(), SVC(C=10)
            start = time.perf_counter()
            model = make_pipeline(*steps).fit(training[:, 1:], training[:, 0])
            report(f"{file.name}, {name}", start, model.score(test[:, 1:], test[:, 0]))


def digits() -> None:
    """The parameters are the ink, dark first, and the row."""
    data = load_digits()
    rows = np.indices((8, 8))[0]
    both, flat = (
        ImageModules(dim=(0, 1), values=second, xreverse=True) for second in (rows, 0 * rows)
    )
    compare(both.transform(data.images), flat.transform(data.images), data.target, 1)


def vectors() -> None:
    """The distance of two clouds without structure, beside the work on one line."""

    def draw(seed: int) -> tuple[float, float]:
        clouds = np.random.default_rng(seed).normal(size=(2, 300, 768))
        clouds /= np.linalg.norm(clouds, axis=2, keepdims=True)
        a, b = (Module.from_points(cloud, knn=15, dim=1, as_is=True) for cloud in clouds)
        start = time.perf_counter()
        line = md.matching_distance(a, b, threads=1).witness
        seconds = time.perf_counter() - start

        def one_line() -> None:
            md.bottleneck_distance(a.diagram(*line), b.diagram(*line))

        return seconds, seconds / min(timeit.repeat(one_line, number=1))

    seconds, ratios = np.transpose([draw(seed) for seed in range(40)])
    print("seconds", np.sort(seconds).round(2), "times one line", np.sort(ratios).round(), sep="\n")


if __name__ == "__main__":
    others: Any = [landscapes, neighbours, cells, groups, alarms, cohorts, series, digits, vectors]
    tasks = {"orbits": features} | {task.__name__: task for task in others}
    tasks[sys.argv[1]](*sys.argv[2:])
