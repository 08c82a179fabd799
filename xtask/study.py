"""Orbit5k, the cells, scikit-learn's digits and time series: time, memory and held-out accuracy.

python xtask/study.py orbits|landscapes|neighbours|digits|alarms
python xtask/study.py cells|groups|series|cohorts FOLDER
"""

import re
import resource
import sys
import time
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


def _cloud(random: Any, count: int, hole: float = 0.0) -> Any:
    points = random.uniform(-1, 1, (4 * count, 2))
    return points[np.hypot(*points.T) >= hole][:count]


def _draw(random: Any, design: str, effect: float) -> tuple[list[Any], Any, dict[str, Any]]:
    """Clouds, their labels, and what the test is told. The second group's holes are larger."""
    labels = np.arange(24) % 2
    holes = np.zeros(24)
    counts = np.full(24, 60)
    told: dict[str, Any] = {}
    if design == "subjects":
        told["subjects"] = np.arange(48) // 3
        labels = told["subjects"] % 2
        holes = random.uniform(0, 0.3, 16)[told["subjects"]]
        counts = np.full(48, 60)
    elif design == "pairs":
        told["subjects"] = np.arange(24) // 2
        holes = random.uniform(0, 0.5, 12)[told["subjects"]]
    elif design == "strata":
        told["strata"] = np.arange(24) // 12
        labels = np.array([0] * 9 + [1] * 3 + [0] * 3 + [1] * 9)
        holes = 0.4 * told["strata"]
    elif design == "sizes":
        labels = np.arange(40) % 2
        holes = np.zeros(40)
        counts = np.round(60 * np.exp(0.5 * labels + random.normal(0, 0.3, 40))).astype(int)
        told["covariates"] = np.log(counts)
    holes = holes + effect * labels
    return [_cloud(random, *both) for both in zip(counts, holes, strict=True)], labels, told


def _marks_false_place(random: Any, seed: int) -> bool:
    """5 widely spread samples against 45 close ones, with one mean at every point of the grid."""
    labels = np.array([0] * 5 + [1] * 45)
    ends = 10 + random.uniform(-1, 1, 50) * np.where(labels == 0, 2, 0.2)
    bars = [Module.from_presentation([(0, 0)], [(end, end)], [[0]]) for end in ends]
    ticks = np.linspace(6, 8, 12)
    result = md.compare_groups(bars, labels, grid=(ticks, ticks), scale=(1, 1), seed=seed)
    return bool(result.significant.any())


def alarms(*designs: str) -> None:
    """How often each design finds a difference where there is none, and where there is one."""
    random = np.random.default_rng(1000)
    step = PointModules(bifil="delaunay", knn=5, dim=1, n_jobs=1)

    def found(design: str, effect: float, count: int) -> int:
        pvalues = []
        for seed in range(count):
            clouds, labels, told = _draw(random, design, effect)
            modules = step.transform(clouds)
            options: Any = {"permutations": 199, "resolution": 16, "seed": seed}
            pvalues.append(md.compare_groups(modules, labels, **options, **told).pvalue)
        return int(np.sum(np.array(pvalues) <= 0.05))

    count = 1000
    marked = sum(_marks_false_place(random, seed) for seed in range(count))
    print(f"unequal spreads: a false place in {marked} of {count}", flush=True)
    for design in designs or ("independent", "subjects", "pairs", "strata", "sizes"):
        false = f"{found(design, 0, count)} of {count} without an effect"
        print(f"{design}: {false}, {found(design, 0.5, 50)} of 50 with one", flush=True)


def cohorts(folder: str) -> None:
    """Tables of cells. The figures are written into the current folder."""
    import pandas as pd

    def report_on(name: str, result: md.GroupComparison) -> None:
        print(f"{name}\n{result}\n", flush=True)
        md.plot.groups(result)[0].figure.savefig(re.sub(r"\W+", "-", name), dpi=70)

    images = pd.read_csv(Path(folder, "pancreas.csv.gz")).groupby(["donor", "image"])
    tables = [table for _, table in images]
    islets: Any = {"columns": "x,y", "where": {"type": "islet"}, "bifil": "delaunay", "knn": 10}
    modules = PointModules(**islets, dim=1).transform(tables)
    donors = [donor for (donor, _), _ in images]
    report_on("pancreas", md.compare_groups(modules, images.stage.first(), subjects=donors))

    cells = pd.read_csv(Path(folder, "breast.csv.gz")).query("pattern != 'cold'")
    patients = cells.groupby("patient")
    counts = np.log(pd.crosstab(cells.patient, cells.type))
    functions: dict[str, Any] = {
        "one parameter": {"function": lambda cloud: np.zeros(len(cloud))},
        "codensity": {"knn": 10},
        "distance to the tumour": {"distance_to": {"type": "tumour"}},
    }
    for name, function in functions.items():
        immune: Any = {"columns": "x,y", "where": {"type": "immune"}, "bifil": "delaunay"}
        step = PointModules(**immune, **function, dim=1)
        modules = step.transform([table for _, table in patients])
        for remark, covariates in [("", None), (", given the counts", counts)]:
            result = md.compare_groups(
                modules, patients.pattern.first(), covariates=covariates, permutations=9999
            )
            report_on(f"breast, {name}{remark}", result)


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


if __name__ == "__main__":
    others: Any = [landscapes, neighbours, cells, groups, alarms, cohorts, series, digits]
    tasks = {"orbits": features} | {task.__name__: task for task in others}
    tasks[sys.argv[1]](*sys.argv[2:])
