"""One module by itself: barcodes, ranks, its longest bars and their outlines."""

import itertools
import pickle

import matchdist as md
import numpy as np
import pytest


def random_complex(random):
    """All simplices up to triangles on six vertices, with ties."""
    grades = {}
    for size in (1, 2, 3):
        for simplex in itertools.combinations(range(6), size):
            faces = [grades[face] for face in itertools.combinations(simplex, size - 1) if face]
            grades[simplex] = np.max(faces or [(0, 0)], axis=0) + random.integers(0, 4, 2)
    return grades


def plain_bars(heights, dim):
    cells = sorted(
        (cell for cell in heights if heights[cell] < np.inf),
        key=lambda cell: (heights[cell], len(cell)),
    )
    reduced, deaths = {}, {}
    for cell in cells:
        column = {cells.index(face) for face in itertools.combinations(cell, len(cell) - 1) if face}
        while column and max(column) in reduced:
            column ^= reduced[max(column)]
        if column:
            reduced[max(column)], deaths[cells[max(column)]] = column, heights[cell]
        else:
            deaths[cell] = np.inf
    bars = [[heights[cell], end] for cell, end in deaths.items() if len(cell) == dim + 1]
    return sorted(bar for bar in bars if bar[0] < bar[1])


@pytest.mark.parametrize("dim", [0, 1])
def test_barcodes_and_ranks_are_those_of_a_plain_reduction(dim):
    random, seen = np.random.default_rng(dim), 0
    for _ in range(150):
        grades, p = random_complex(random), random.integers(0, 8, 2)
        module = md.Module.from_simplices(grades, grades.values(), dim=dim, keep_data=True)
        for axis, name in enumerate("xy"):
            heights = {
                cell: at[1 - axis] if at[axis] <= p[axis] else np.inf for cell, at in grades.items()
            }
            bars = plain_bars(heights, dim)
            assert module.diagram_at(**{name: p[axis]}).tolist() == bars
            found = module.longest(99, **{name: p[axis]})
            assert [bar.death - bar.birth for bar in found] == sorted(
                (d - b for b, d in bars), reverse=True
            )
            assert len({tuple(bar.place.birth) for bar in found}) == len(bars)
            for bar in found:
                death = np.inf if bar.place.death is None else heights[tuple(bar.place.death)]
                assert (heights[tuple(bar.place.birth)], death) == (bar.birth, bar.death)
        q = p + random.integers(0, 3, 2)
        steps = {
            cell: 0 if all(at <= p) else 1 if all(at <= q) else np.inf
            for cell, at in grades.items()
        }
        assert module.rank(p, q) == plain_bars(steps, dim).count([0, np.inf])
        seen += module.rank(p, q) > 0
    assert seen > 20


def test_an_outline_keeps_to_the_rim_of_a_round_hole():
    points = np.random.default_rng(0).uniform(-1, 1, (1700, 2))
    points = points[np.hypot(*points.T) > 0.35]
    module = md.Module.from_points(points, bifil="delaunay", knn=10, dim=1, keep_data=True)
    for bars in (module.longest(2, x=np.inf), module.scaled(2, 3).longest(2, (9, 0), (1, 2))):
        place = bars[0].place
        assert bars[0].death - bars[0].birth > 3 * (bars[1].death - bars[1].birth)
        assert len(place.outline) < 30 < len(place.cycle)
        assert np.hypot(*points[place.outline].T).max() < 0.42
    assert len(md.plot.bars(bars).get_legend().texts) == 2
    birth, death, cycle, cells = again = pickle.loads(pickle.dumps(place))
    assert np.array_equal(again.outline, place.outline) and set(np.concatenate(cells)) == set(cycle)
    assert (len(birth), len(death)) == (2, 3)


@pytest.mark.parametrize("bifil", ["delaunay", "function"])
def test_the_outline_of_a_circle_does_not_cut_across(bifil):
    angles = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, 60))
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    module = md.Module.from_points(circle, bifil=bifil, knn=1, dim=1, keep_data=True)
    assert len(module.longest(x=np.inf)[0].place.outline) > 50


def test_bars_in_an_image_and_without_data():
    image = np.zeros((7, 9))
    image[2, 2], image[4, 6] = 5, 8
    module = md.Module.from_image(image, values=0 * image, dim=1, keep_data=True)
    bars = module.longest(5, y=0)
    assert [(bar.birth, bar.death) for bar in bars] == [(0, 8), (0, 5)]
    assert abs(bars[0].place.outline - [4, 6]).max() == 1
    assert md.plot.bars(bars).images
    (bare,) = md.Module.from_image(image, values=0 * image, dim=1).longest(y=0)
    assert bare.place is None
    for call in (
        module.longest,
        lambda: module.diagram_at(x=1, y=1),
        lambda: module.rank((1, 1), (0, 2)),
        lambda: md.plot.bars([bare]),
    ):
        with pytest.raises(ValueError):
            call()


def test_a_mesh_file_gives_its_arrays(tmp_path):
    vertices, faces = md.read_mesh("fixtures/bird.off")
    np.savetxt(tmp_path / "values.txt", vertices[:, :2])
    from_file = md.Module.from_file("fixtures/bird.off", values=tmp_path / "values.txt")
    assert md.Module.from_lower_star(vertices[:, :2], faces) == from_file
    with pytest.raises(ValueError, match="no mesh"):
        md.read_mesh("fixtures/circle.csv")
