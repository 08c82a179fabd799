import pickle
from types import SimpleNamespace

import matchdist as md
import numpy as np
import pytest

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
    assert md.Module.from_points(SQUARE, dim=1).generators.tolist() == [[-2, 1]]


def test_files_warn_of_what_they_pass_over_and_name_what_is_wrong(tmp_path):
    (tmp_path / "a.csv").write_text("x;y\n0;0\n1,0;0\n1;1\n0;1\n")
    with pytest.warns(md.InputWarning, match="line 1 is taken as a header"):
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
        (lambda: md.Module.from_simplices([[0]], [(0, 0, 0)]), "shape"),
        (lambda: md.Module.from_simplices([[-1]], [(0, 0)]), "indices"),
        (lambda: md.Module.from_lower_star([[0, np.nan]], []), "finite"),
        (lambda: md.Module.from_presentation([[1, 1]], [[0, 0]], [[0]]), "before"),
        (lambda: md.Module.from_points(np.zeros((3, 0))), "shape"),
        (lambda: md.Module.from_points(SQUARE, precomputed=True), "symmetric"),
        (lambda: md.Module.from_points(SQUARE, function=[1]), "expected 4"),
        (lambda: md.Module.from_points(np.zeros((10**5, 1)), knn=3), "max-cells"),
        (lambda: HOLE.diagram((0, 0), (1, -1)), "direction"),
        (lambda: md.matching_distance(HOLE, HOLE, exact=True, rel_error=0.1), "at most one"),
        (lambda: md.bottleneck_distance([[0, np.nan]], []), "NaN"),
    ],
)
def test_bad_input_is_a_value_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()
