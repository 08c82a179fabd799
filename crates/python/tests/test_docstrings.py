"""Each public function names its parameters and has an example, which is run."""

import doctest
import importlib.metadata
import importlib.util
import inspect
import re

import matchdist as md
import matplotlib
import numpy as np
import pytest

matplotlib.use("agg")

PACKAGES = [md, md.plot, md.sklearn, md.jax]
if importlib.util.find_spec("torch"):
    PACKAGES.append(md.torch)


def public():
    for package in PACKAGES:
        for name in package.__all__:
            exported = getattr(package, name)
            if inspect.isfunction(exported) or exported is md.Module or package in PACKAGES[2:]:
                yield pytest.param(exported, id=f"{package.__name__}.{name}")
            if exported in (md.Module, md.Explanation, md.plot.Page):
                for method, member in inspect.getmembers(exported, inspect.isroutine):
                    if not method.startswith("_"):
                        yield pytest.param(member, id=f"{name}.{method}")


@pytest.mark.parametrize("function", list(public()))
def test_a_docstring_has_all_parameters_and_an_example_that_runs(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(function)
    described = re.findall(r"\w+", " ".join(re.findall(r"^    ([\w, ]+):", text, re.MULTILINE)))
    assert set(inspect.signature(function).parameters) - {"self"} <= set(described)
    example = doctest.DocTestParser().get_doctest(text, {"md": md, "np": np}, "", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    matplotlib.pyplot.close("all")
    assert attempted > 0 and failed == 0


def test_the_version_is_that_of_the_package():
    assert md.__version__ == importlib.metadata.version("matchdist")
