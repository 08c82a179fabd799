"""Every way of asking gives one number.

Each way answers with a matrix, which holds NaN where it has nothing to say. `DRAWS` sets the number
of questions, and `MD_CLI` the program.
"""

import csv
import json
import os
import pickle
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import matchdist as md
import numpy as np
import pytest
from draws import KINDS, Frame, draw_frame, flags, pick

PROGRAM = os.environ.get("MD_CLI", Path(__file__).parents[3] / "target/debug/md-cli")

pytestmark = pytest.mark.filterwarnings("ignore::matchdist.InputWarning", "ignore::RuntimeWarning")


def run(*words):
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, (words, done.stderr)
    return done


def numbers_in(table):
    return np.array([row[1:] for row in list(csv.reader(table.splitlines()))[1:]], dtype=float)


class Question:
    def __init__(self, seed, folder):
        self.random = random = np.random.default_rng(seed)
        self.folder, self.kind = folder, pick(random, *KINDS)(random)
        self.samples = [self.kind.sample() for _ in range(pick(random, 2, 3))]
        self.dims = pick(random, [0], [1], [1], [0, 1, 2, 3])
        self.frame = draw_frame(random, self.kind.parameters)
        self.is_exact = self.kind.parameters == 2
        self.accuracy = {"exact": True} if self.is_exact else {"rel_error": 0.01}
        self.paths = self.written(self.samples, "given")
        self.rows = [
            [md.Module.from_file(path, dim=dim, **self.kind.options) for dim in self.dims]
            for path in self.paths
        ]
        done = run("matrix", *self.paths, *self.flags(self.frame))
        self.expected = numbers_in(done.stdout)
        self.settled = self.told_in(done.stderr)

    def told_in(self, notes):
        """The frame with numbers in place of its words."""
        found = re.findall(r"--(clip|scale) ([-\d.einf]+,\S+)", notes)
        told = {name: tuple(map(float, numbers.split(","))) for name, numbers in found}
        return replace(self.frame, **told)

    def written(self, samples, name):
        paths = [self.folder / f"{name}{k}{self.kind.suffix}" for k in range(len(samples))]
        for path, sample in zip(paths, samples, strict=True):
            self.kind.write(path, sample)
        return paths

    def flags(self, frame, options=None):
        dim = "all" if len(self.dims) > 1 else self.dims[0]
        reading = flags(self.kind.options if options is None else options)
        accuracy = ["--exact"] if self.is_exact else ["-e", 0.01]
        return ["-d", dim, *frame.flags(), *reading, *accuracy]

    def matrix(self, *words, frame=None, options=None):
        return numbers_in(run("matrix", *words, *self.flags(frame or self.frame, options)).stdout)

    def in_python(self, whole=True):
        """Python has only the modules' box, and that of a part is not that of all."""
        return (self.frame if whole and self.frame.box == "modules" else self.settled).keywords()

    def pairwise(self, *sides, **keywords):
        return md.pairwise_distances(*sides, **self.accuracy, **self.in_python(), **keywords)

    def only(self, entries):
        matrix = np.full_like(self.expected, np.nan)
        for row, column, value in entries:
            matrix[row, column] = value
        return matrix


def a_pair(q):
    frame = q.frame if len(q.paths) == 2 else q.settled
    answer = json.loads(run(q.paths[1], q.paths[0], "--json", *q.flags(frame)).stdout)
    corner = answer["corner"] and tuple(map(float, answer["corner"]))
    assert corner == q.settled.clip
    assert tuple(answer["scale"]) == (q.settled.scale or (1,) * q.kind.parameters)
    return q.only([(0, 1, float(answer["lower"]))])


def the_numbers_that_were_told(q):
    return q.matrix(*q.paths, frame=q.settled)


def over_the_journal_of_other_options(q):
    output = q.folder / "out.csv"
    for frame in (Frame(), draw_frame(q.random, q.kind.parameters), q.frame):
        run("matrix", *q.paths, "-o", output, *q.flags(frame))
    return numbers_in(output.read_text())


def against(q):
    row = q.matrix(q.paths[0], "--against", *q.paths[1:])[0]
    return q.only((0, column, value) for column, value in enumerate(row, 1))


def by_a_column(q):
    if q.kind.suffix != ".csv":
        return None
    tables = [path.read_text().splitlines() for path in q.paths]
    rows = [f"s{k},{row}" for k, table in enumerate(tables) for row in table[1:]]
    (q.folder / "all.csv").write_text("\n".join([f"sample,{tables[0][0]}", *rows]))
    return q.matrix(q.folder / "all.csv", "--by", "sample")


def least(q, entries):
    for row, _, value in entries:
        assert value == pytest.approx(np.delete(q.expected[row], row).min(), rel=1e-9, abs=1e-10)
    return q.only(entries)


def nearest(q):
    if not q.is_exact:
        return None
    table = run("matrix", *q.paths, "--nearest", 1, *q.flags(q.frame)).stdout
    index, rows = list(map(str, q.paths)).index, list(csv.reader(table.splitlines()))[1:]
    return least(q, [(index(row[0]), index(row[2]), float(row[3])) for row in rows])


def converted_files(q):
    if len(q.dims) > 1 or not q.is_exact:
        return None
    paths = [path.with_suffix(".converted") for path in q.paths]
    form = pick(q.random, "scc", "presentation")
    for given, path in zip(q.paths, paths, strict=True):
        run("convert", given, "-o", path, "--to", form, "-d", q.dims[0], *flags(q.kind.options))
    return q.matrix(*paths, frame=q.frame if q.frame.box == "modules" else q.settled, options={})


def with_the_origin_elsewhere(q):
    frame = q.frame
    if isinstance(frame.clip, tuple):
        frame = replace(frame, clip=tuple(np.add(frame.clip, q.kind.shift).tolist()))
    return q.matrix(*q.written(list(map(q.kind.moved, q.samples)), "moved"), frame=frame)


def beside_a_file_that_is_zero(q):
    (q.folder / "zero.scc").write_text(f"scc2020\n{q.kind.parameters}\n0 0\n")
    return q.matrix(*q.paths, q.folder / "zero.scc")[:-1, :-1]


def beside_a_module_that_is_zero(q):
    edgeless = md.Module.from_lower_star(np.full((2, q.kind.parameters), 99), [[0], [1]], dim=1)
    return q.pairwise([*q.rows, [edgeless] * len(q.dims)])[:-1, :-1]


def a_pair_in_python(q):
    frame = q.in_python(whole=len(q.rows) == 2 and len(q.dims) == 1)
    found = [
        md.matching_distance(*pair, **q.accuracy, **frame) for pair in zip(*q.rows[:2], strict=True)
    ]
    assert found[0].corner == q.settled.clip
    return q.only([(0, 1, max(map(float, found)))])


def an_explanation(q):
    if not q.is_exact:
        return None
    pairs = zip(*q.rows[:2], strict=True)
    return q.only([(0, 1, max(float(md.explain(*pair, **q.in_python(False))) for pair in pairs))])


def from_arrays(q):
    options = q.kind.options | {"keep_data": q.is_exact}
    return q.pairwise([[q.kind.build(x, dim=dim, **options) for dim in q.dims] for x in q.samples])


def from_pickles(q):
    return q.pairwise(pickle.loads(pickle.dumps(q.rows)))


def on_an_executor(q):
    with ThreadPoolExecutor(2) as executor:
        return q.pairwise(q.rows, q.rows, executor=executor, block_size=2)


def nearest_in_python(q):
    if not q.is_exact:
        return None
    distances, indices = md.nearest_neighbors(q.rows, **q.in_python())
    return least(q, list(zip(range(len(q.rows)), indices[:, 0], distances[:, 0], strict=True)))


def transformers(q):
    if q.kind.transformer is None or np.isinf(q.expected).any():
        return None
    rows = q.kind.transformer(dim=q.dims, **q.kind.options).transform(q.samples)
    fitted = md.sklearn.MatchingDistance(**q.accuracy, **q.in_python()).fit(rows)
    return pickle.loads(pickle.dumps(fitted)).transform(rows)


WAYS = [
    a_pair,
    the_numbers_that_were_told,
    over_the_journal_of_other_options,
    against,
    by_a_column,
    nearest,
    converted_files,
    with_the_origin_elsewhere,
    beside_a_file_that_is_zero,
    beside_a_module_that_is_zero,
    a_pair_in_python,
    an_explanation,
    from_arrays,
    from_pickles,
    on_an_executor,
    nearest_in_python,
    transformers,
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("DRAWS", "150"))))
def test_every_way_gives_the_same_distances(seed, tmp_path):
    question = Question(seed, tmp_path)
    for way in WAYS:
        if (found := way(question)) is not None:
            known = ~np.isnan(found)
            np.testing.assert_allclose(
                found[known],
                question.expected[known],
                rtol=1e-9 if question.is_exact else 0.0101,
                atol=1e-10 if question.is_exact else 1e-7,
                err_msg=f"{way.__name__}: {question.flags(question.frame)}",
            )


@pytest.mark.parametrize("way", WAYS, ids=lambda way: way.__name__)
def test_no_way_is_passed_over_in_most_draws(way, tmp_path_factory):
    """A way gives `None` for a question that it cannot ask."""
    runs = 0
    for seed in range(40):
        found = way(Question(seed, tmp_path_factory.mktemp("draw")))
        runs += found is not None and not np.isnan(found).all()
        if runs == 3:
            return
    pytest.fail(f"only {runs} of 40 draws")
