import pickle
from types import SimpleNamespace

import matchdist as md
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
HOLE = md.Module.from_presentation([[0, 1]], [[0, 2**0.5]], [[0]])


def test_a_staircase_keeps_all_its_grades():
    staircase = md.Module.from_simplices([[0]], [[(0, 2), (2, 0), (np.inf, np.inf)]])
    corner = md.Module.from_simplices(np.array([[7]]), np.array([[0.0, 2.0]]))
    assert staircase.generators.tolist() == [[2, 0], [0, 2]]
    assert (staircase.relations.tolist(), staircase.columns) == ([[2, 2]], [[0, 1]])
    assert float(md.matching_distance(staircase, corner, exact=True)) == 2
    assert float(md.matching_distance(staircase.scaled(3, 3), corner.scaled(3, 3), exact=True)) == 6


def test_points_and_their_distances_give_one_module():
    distances = np.linalg.norm(SQUARE[:, None] - SQUARE, axis=2)
    assert md.Module.from_points(np.asfortranarray(SQUARE), dim=1, function=np.zeros(4)) == HOLE
    assert md.Module.from_points(distances, dim=1, function=[0] * 4, precomputed=True) == HOLE
    assert md.Module.from_points(SQUARE, dim=1, knn=1).generators.tolist() == [[1, 1]]
    assert md.Module.from_points(SQUARE, dim=1).generators.tolist() == [[-0.75, 1]]
    counts = md.Module.from_points(SQUARE, dim=1, relative_degree=False)
    assert counts.generators.tolist() == [[-2, 1]]


def test_files_warn_of_what_they_pass_over_and_name_what_is_wrong(tmp_path):
    (tmp_path / "a.csv").write_text("Square\nx;y\n0;0\n1,0;0\n1;1\n0;1\n")
    with pytest.warns(md.InputWarning, match="line 1 is passed over as a title"):
        assert md.Module.from_file(tmp_path / "a.csv", dim=1) == md.Module.from_points(
            SQUARE, dim=1
        )
    (tmp_path / "b.csv").write_text("0,0\n1,nan\n")
    with pytest.raises(ValueError, match=r"b\.csv:2: expected a number"):
        md.Module.from_file(tmp_path / "b.csv")
    with pytest.raises(FileNotFoundError, match="c.csv"):
        md.Module.from_file(tmp_path / "c.csv")


def test_multipers_objects_are_read_through_their_methods():
    slicer = SimpleNamespace(
        num_parameters=2,
        get_dimensions=lambda: np.array([1, 2]),
        get_boundaries=lambda: ((), (0,)),
        get_filtrations=lambda: [np.array([-np.inf, 1]), np.array([[0, 2**0.5], [np.inf, 0]])],
    )
    assert md.Module.from_multipers(slicer, minus_inf=0) == HOLE
    with pytest.raises(ValueError, match="finite"):
        md.Module.from_multipers(slicer)
    with pytest.raises(ValueError, match="nothing below dimension 1"):
        md.Module.from_multipers(slicer, dim=0)
    tree = SimpleNamespace(
        num_parameters=2,
        get_boundaries=lambda: (),
        get_simplices=lambda: [(np.array([4]), np.array([1, 2]))],
    )
    assert md.Module.from_multipers(tree).generators.tolist() == [[1, 2]]


def test_distances_may_be_condensed_or_sparse():
    full = squareform(pdist(SQUARE))
    with pytest.warns(md.InputWarning, match="upper triangle of 4 points"):
        assert (
            md.Module.from_points(pdist(SQUARE), dim=1, function=[0] * 4, precomputed=True) == HOLE
        )
    sides = sparse.csr_array(np.pad(np.triu(full == 1) * 1.0, (0, 1)))
    lasting = md.Module.from_points(sides, dim=1, function=[0] * 5, precomputed=True)
    assert lasting == md.Module.from_presentation([[0, 1]], [], [])


def test_delaunay_bifiltrations_measure_radii():
    hole = md.Module.from_points(2 * SQUARE, dim=1, bifil="delaunay", function=np.zeros(4))
    assert hole == HOLE
    core = md.Module.from_points(2 * SQUARE, dim=1, bifil="core", beta=0.5, relative_degree=True)
    assert core.generators.tolist() == [[-0.75, 1]]
    measure = md.Module.from_points(2 * SQUARE, dim=1, bifil="delaunay", dtm=0.25)
    assert measure.generators.tolist() == [[2**0.5, 1]]


def test_files_take_the_command_lines_options_under_pythons_names(tmp_path):
    path = tmp_path / "cells.csv"
    path.write_text("x,y,f,type\n0,0,0,T\n1,0,0,T\n1,1,0,B\n0,1,0,T\n5,5,0,NK\n")
    picked = {"columns": ["x", 2], "where": {"type": ["T", "B"]}, "function": "column[f]"}
    assert md.Module.from_file(path, dim=1, **picked) == HOLE
    with pytest.raises(ValueError, match="yreverse= applies to none"):
        md.Module.from_file(path, dim=1, yreverse=True, as_is=True, **picked)
    with pytest.warns(md.InputWarning) as notes:
        md.Module.from_file(path)
    assert 'columns=["x", "y"]' in str(notes[-1].message)


def test_multipers_grids_stand_ins_and_the_zero_module():
    """The values are those of multipers 2.6.1 for DegreeRips of two points that are 1.5 apart."""
    grades = [np.array([[1.0, 0], [0, 1]])] * 2 + [np.array([[1.0, 0], [1, 1]])]
    common = {"num_parameters": 2, "is_squeezed": True, "dtype": np.float64}
    common["filtration_grid"] = (np.array([0, 1.5]), np.array([-1.0, 0]))
    tree = SimpleNamespace(
        get_simplices=lambda: zip([[0], [1], [0, 1]], grades, strict=True), **common
    )
    slicer = SimpleNamespace(
        get_dimensions=lambda: [0, 0, 1],
        get_boundaries=lambda: ((), (), (0, 1)),
        get_filtrations=lambda: grades,
        **common,
    )
    for source in (tree, slicer):
        assert md.Module.from_multipers(source).generators.tolist() == [[1.5, -1], [0, 0], [0, 0]]
    ends = np.iinfo(np.int32)
    cells = [([0], np.int32([ends.min, 2])), ([1], np.int32([1, ends.max]))]
    whole = SimpleNamespace(num_parameters=2, get_simplices=lambda: cells)
    assert md.Module.from_multipers(whole, minus_inf=-9).generators.tolist() == [[-9, 2]]
    zero = SimpleNamespace(num_parameters=0, get_dimensions=lambda: [])
    assert md.Module.from_multipers(zero, dim=1) == md.Module.from_presentation([], [], [])


def test_pickles_are_compact_and_format_1_opens(paths):
    data = pickle.dumps(paths[0])
    assert pickle.loads(data) == paths[0]
    assert len(data) < 100 + 16 * len(paths[0].generators) + 28 * len(paths[0].relations)
    stored = (
        b"\x80\x04\x8c\tmatchdist\x8c\x06Module\x93)\x81C4MDM\x01"
        + bytes.fromhex("01000000 01000000 0000000000000000 000000000000f03f")
        + bytes.fromhex("0000000000000000 cd3b7f669ea0f63f 01000000 00000000")
        + b"b."
    )
    assert pickle.loads(stored) == HOLE
    with pytest.raises(ValueError, match="later release"):
        pickle.loads(stored.replace(b"MDM\x01", b"MDM\x02"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: md.Module.from_simplices([[0, 1]], [(0, 0)]), "missing face"),
        (lambda: md.Module.from_simplices([[0]], [(0, 0, 0, 0)]), "shape"),
        (lambda: md.Module.from_simplices([[-1]], [(0, 0)]), "indices"),
        (lambda: md.Module.from_lower_star([[0, np.nan]], []), "finite"),
        (lambda: md.Module.from_presentation([[1, 1]], [[0, 0]], [[0]]), "before"),
        (lambda: md.Module.from_points(np.zeros((3, 0))), "shape"),
        (lambda: md.Module.from_points(SQUARE, precomputed=True), "symmetric"),
        (lambda: md.Module.from_points(SQUARE, function=[1]), "expected 4"),
        (
            lambda: md.Module.from_points(np.zeros((10**5, 1)), knn=3),
            'bifil="delaunay".*max_cells=',
        ),
        (lambda: md.Module.from_points(np.ma.masked_equal(SQUARE, 1)), "masked"),
        (lambda: md.bottleneck_distance(list(np.ma.masked_equal(SQUARE, 1)), []), "masked"),
        (
            lambda: md.Module.from_points(np.eye(6, 4), bifil="core"),
            'use Rips, with bifil="function"',
        ),
        (lambda: md.Module.from_points(np.ones(4), precomputed=True), "4 numbers are not"),
        (lambda: HOLE.diagram((0, 0), (1, -1)), "direction"),
        (lambda: md.matching_distance(HOLE, HOLE, exact=True, rel_error=0.1), "at most one"),
        (lambda: md.bottleneck_distance([[0, np.nan]], []), "NaN"),
    ],
)
def test_bad_input_is_a_value_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()
