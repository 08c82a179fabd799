"""The optional parts: scikit-learn, pictures and progress."""

import io
import pickle
import subprocess
import sys

import matchdist as md
import numpy as np
import pytest
from matchdist.sklearn import ImageModules, MatchingDistance, PointModules
from matplotlib import pyplot, rc_context
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline


def rings(count):
    random = np.random.default_rng(1)
    angles = [random.uniform(0, 2 * np.pi, 40 + i) for i in range(count)]
    clouds = [(1 + i % 2) * np.column_stack([np.cos(t), np.sin(t)]) for i, t in enumerate(angles)]
    return [cloud + random.normal(0, 0.02, cloud.shape) for cloud in clouds], np.arange(count) % 2


def test_a_grid_search_runs_on_two_jobs_and_its_result_pickles():
    clouds, labels = rings(12)
    pipeline = make_pipeline(
        PointModules(bifil="delaunay", knn=5, dim=1),
        MatchingDistance(normalize=True),
        KNeighborsClassifier(1, metric="precomputed"),
    )
    grid = {"pointmodules__knn": [3, 5]}
    search = GridSearchCV(clone(pipeline), grid, cv=2, n_jobs=2, error_score="raise")
    model = pickle.loads(pickle.dumps(search.fit(clouds[:8], labels[:8])))
    assert model.predict(clouds[8:]).tolist() == labels[8:].tolist()


def test_the_scale_is_learnt_from_the_training_set_alone():
    images = np.random.default_rng(2).random((5, 6, 6, 2)) * [1, 50]
    images[4] *= 10
    modules = ImageModules(n_jobs=2).transform(images)
    assert list(modules) == [md.Module.from_image(image) for image in images]
    fitted = MatchingDistance(normalize=True, exact=True).fit(modules[:3])
    grades = np.vstack(
        [part for module in modules[:3] for part in (module.generators, module.relations)]
    )
    scale = 1 / np.ptp(grades, axis=0)
    expected = md.pairwise_distances(modules[3:], modules[:3], exact=True, scale=scale)
    assert fitted.transform(modules[3:]) == pytest.approx(expected)
    plain = md.pairwise_distances(modules[:3], exact=True, normalize=True)
    assert fitted.transform(modules[:3]) == pytest.approx(plain)


def test_infinite_distances_name_clipping():
    edges = [(0, 1), (1, 2), (0, 2)]
    modules = [md.Module.from_graph(edges[:count], np.eye(3, 2), dim=1) for count in (2, 3)]
    with pytest.raises(ValueError, match="clip"), pytest.warns(RuntimeWarning, match="clipped"):
        MatchingDistance().fit_transform(modules)
    assert MatchingDistance(clip=(5, 5), exact=True).fit_transform(modules)[0, 1] == pytest.approx(
        2
    )


def test_progress_counts_the_pairs(paths, capsys):
    md.pairwise_distances(paths[:4], progress=True)
    assert "6/6" in capsys.readouterr().err


@pytest.mark.parametrize("extra", ["plot", "sklearn"])
def test_only_numpy_is_needed_and_a_missing_extra_says_what_to_install(extra):
    absent = ["sklearn", "scipy", "matplotlib", "networkx", "tqdm", "joblib"]
    code = f"import sys; sys.modules.update(dict.fromkeys({absent})); import matchdist.{extra}"
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert f"matchdist[{extra}]" in error


def test_pictures_take_and_return_axes_and_labels_stay_text():
    a, b = (md.Module.from_points(cloud, bifil="delaunay", knn=3, dim=1) for cloud in rings(2)[0])
    figure, axes = pyplot.subplots(1, 5)
    assert md.plot.module(a, ax=axes[0], labels=[r"$\no$ <b> & c", "y"]) is axes[0]
    assert md.plot.heatmap(a, b, ax=axes[1], resolution=4) is axes[1]
    assert list(md.plot.witness(a, b, ax=axes[2:])) == list(axes[2:])
    assert axes[2].get_ylabel() == "radius"
    assert 0 < axes[1].images[0].get_array().max() <= md.matching_distance(a, b).upper
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(text := io.StringIO(), format="svg")
    assert r"$\no$ &lt;b&gt; &amp; c" in text.getvalue()
