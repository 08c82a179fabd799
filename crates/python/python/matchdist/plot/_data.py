"""Pictures of the data, with what sets the distance."""

import json
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arrays import Floats, floats
from .._bars import Bar
from .._explain import Explanation
from .._module import Module
from .._places import Finding
from ._modules import module as hilbert_function
from ._style import COLOURS, SeveralAxes, one_axes, several_axes, text

Scene = dict[str, Any]


def _placed(scene: Scene) -> Scene:
    """The native part gives points as shares of the window."""
    low, high = np.transpose(scene["window"])
    kinds = ("wire", "points", "pale", "inset", "members", "outline", "birth", "death")
    return scene | {
        kind: low + np.reshape(scene[kind] or [], (-1, 2)) * (high - low) for kind in kinds
    }


def _unbroken(edges: list[list[int]], finding: Finding) -> list[list[int]]:
    """Without those that leave a periodic box, which would be drawn across it."""
    if not (period := finding.data.input.period()):
        return edges
    at = finding.data.input.positions()
    return [edge for edge in edges if np.all(2 * np.ptp(at[edge], axis=0) <= period)]


def _scene_at(positions: ArrayLike, finding: Finding) -> Scene:
    flat = _flat(positions)
    nothing = np.zeros((0, 2))
    scene: Scene = dict.fromkeys(
        ["wire", "pale", "inset", "members", "outline", "birth", "death"], nothing
    )
    if finding.located() is not None and finding.place is not None:
        place = finding.place
        birth, death, outline = place["birth"], place["death"], place["outline"]
        at = flat if finding.data.vertices is None else flat[list(finding.data.vertices)]
        if birth in place["outline_cells"]:
            scene["birth"] = at[birth].mean(axis=0, keepdims=True)
        if death is not None:
            scene["death"] = at[death].mean(axis=0, keepdims=True)
        if place["dimension"] == 1:
            edges = _unbroken(place["outline_cells"], finding)
            scene["outline"] = at[[end for edge in edges for end in edge]]
        else:
            scene["members"] = at[outline]
    return scene | {"points": flat, "raster": None, "axes": ["", ""], "remark": "", "caption": ""}


def _flat(points: ArrayLike) -> Floats:
    return np.pad(floats(points, "points"), ((0, 0), (0, 1)))[:, :2]


def _draw_scene(ax: Axes, scene: Scene, name: str, colour: str) -> None:
    ink, edge = ("#f0e442", "black") if scene["raster"] else ("black", "white")
    edged: dict[str, Any] = {
        "path_effects": [patheffects.withStroke(linewidth=3.5, foreground=edge)]
    }
    many = len(scene["points"]) + len(scene["pale"]) > 1500
    ax.add_collection(LineCollection(scene["wire"].reshape(-1, 2, 2), colors=colour, lw=0.3))
    points, members = scene["points"], scene["members"]
    if len(pale := scene["pale"]):
        ax.scatter(pale[:, 0], pale[:, 1], s=1 if many else 8, c="0.8", rasterized=many)
    ax.scatter(points[:, 0], points[:, 1], s=1 if many else 8, c=colour, rasterized=many)
    ax.scatter(members[:, 0], members[:, 1], s=3 if many else 12, c=ink, marker="s")
    outline = np.insert(scene["outline"].reshape(-1, 2, 2), 2, np.nan, axis=1).reshape(-1, 2)
    ax.plot(*outline.T, color=ink, linewidth=1.8, solid_capstyle="round", **edged)
    if len(scene["inset"]):
        corner = scene["inset"][0]
        width, height = np.ptp(scene["inset"], axis=0)
        ax.add_patch(Rectangle(corner, width, height, fill=False, edgecolor="0.6", ls="--"))
    for kind, marker, label in [("birth", "o", "born here"), ("death", "X", "ends here")]:
        if len(scene[kind]):
            ax.plot(*scene[kind].T, marker, ms=9, mfc="white", mec="black", label=label)
    if len(scene["birth"]) or len(scene["death"]):
        ax.legend(loc="upper right", fontsize="small")
    if "window" in scene:
        ax.set(xlim=scene["window"][0], ylim=scene["window"][1])
    if raster := scene["raster"]:
        (left, right), (top, bottom) = scene["window"]
        colours = np.reshape(raster["colours"], (-1, raster["width"], 1)) >> [16, 8, 0] & 255
        ax.imshow(colours, extent=(left, right, bottom, top))
        ax.set_ylim(bottom, top)
    xlabel = "\n".join(filter(None, [scene["axes"][0], textwrap.fill(scene["caption"], 50)]))
    ax.set(title=text(name + scene["remark"]), aspect="equal")
    ax.set(xlabel=text(xlabel), ylabel=text(scene["axes"][1]))


def explanation(
    why: Explanation,
    *,
    ax: SeveralAxes | None = None,
    names: Sequence[str] | None = None,
    positions: Sequence[ArrayLike | None] = (None, None),
    close_up: bool = True,
) -> NDArray[np.object_]:
    """The data of each input that has kept it, with the feature that sets the distance.

    Args:
        why: The result of `explain`, for modules made with ``keep_data=True``.
        ax: One axes for each picture; by default new ones.
        names: What to call the inputs; by default what `explain` called them.
        positions: For each input, where to draw its vertices, shape ``(n, 2)``. Graphs, complexes
            and distance matrices have no coordinates of their own.
        close_up: Whether a small feature gets a second picture.

    Example:
        >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
        >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
        >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
        >>> why = md.explain(a, b)
        >>> [ax.get_title() for ax in md.plot.explanation(why)]
        ['a', 'b']
    """
    scenes = []
    kept = [(finding.data.input, finding.place) for finding in why._findings if finding]
    drawn = iter(_native.scenes(kept))
    for input, (finding, at) in enumerate(zip(why._findings, positions, strict=True)):
        own = next(drawn) if finding else []
        if finding is not None and at is not None:
            scenes.append((input, _scene_at(at, finding)))
        elif finding is not None:
            views = [_placed(json.loads(scene)) for scene in own]
            if not close_up and len(views) > 1:
                marks = {kind: views[1][kind] for kind in ("birth", "death")}
                views = [views[0] | marks | {"inset": []}]
            scenes += [(input, scene) for scene in views]
    if not any(why._findings):
        raise ValueError("neither module has kept its data: pass keep_data=True to from_*")
    if not scenes:
        raise ValueError("this data has no coordinates: give its vertices' positions=")
    axes = several_axes(ax, len(scenes), str(len(scenes)))
    for panel, (input, scene) in zip(axes, scenes, strict=True):
        _draw_scene(panel, scene, (names or why._names)[input], COLOURS[input])
    return axes


def bars(
    found: Sequence[Bar], *, ax: Axes | None = None, positions: ArrayLike | None = None
) -> Axes:
    """The data of one module, with some of its features drawn and numbered.

    For bars at ``x=…``, the points that are there by that value are dark, and the others pale.

    Args:
        found: The result of `Module.longest`, for a module made with ``keep_data=True``.
        ax: The axes to draw on; by default new ones.
        positions: Where to draw the vertices, shape ``(n, 2)``, if they have no coordinates.

    Example:
        >>> square = [[0, 0], [4, 0], [4, 3], [0, 3]]
        >>> loops = md.Module.from_points(square, function=[0] * 4, dim=1, keep_data=True)
        >>> [entry.get_text() for entry in md.plot.bars(loops.longest(3, x=0)).get_legend().texts]
        ['1: from 4 to 5']
    """
    if not found:
        ax = one_axes(ax)
        ax.text(0.5, 0.5, "there are no bars", ha="center", transform=ax.transAxes)
        return ax
    findings = [bar._finding for bar in found if bar._finding is not None]
    if len(findings) < len(found):
        raise ValueError("these bars have no places: make their module with keep_data=True")
    source = findings[0].data.input
    whole = [] if positions is not None else _native.scenes([(source, None)])[0]
    if whole:
        positions = source.flat_positions()
    if positions is None:
        raise ValueError("this data has no coordinates: give its vertices' positions=")
    scenes = [_scene_at(positions, finding) for finding in findings]
    bare = scenes[0] | dict.fromkeys(["members", "outline", "birth", "death"], np.zeros((0, 2)))
    ax = one_axes(ax)
    background = _placed(json.loads(whole[0])) if whole else bare
    values = np.array(source.function())
    held = found[0]._held
    if held is not None and np.any(values > held):
        _draw_scene(ax, background, "", "0.85")
        there = _flat(positions)[values <= held]
        label = text(f"there by {source.labels()[0] or 'the value'} {held:.3g}")
        ax.scatter(there[:, 0], there[:, 1], 2 if len(values) > 1500 else 8, "0.2", label=label)
    else:
        _draw_scene(ax, background, "", "grey")
    for number, (bar, scene) in enumerate(zip(found, scenes, strict=True), 1):
        label = f"{number}: from {bar.birth:.3g} to {bar.death:.3g}"
        colour = f"C{number - 1}"
        edges = np.insert(scene["outline"].reshape(-1, 2, 2), 2, np.nan, axis=1).reshape(-1, 2)
        style: dict[str, Any] = (
            {"ls": "", "marker": "s", "ms": 3} if len(scene["members"]) else {"lw": 2}
        )
        ax.plot(*np.vstack([edges, scene["members"]]).T, color=colour, label=label, **style)
    ax.legend(fontsize="small", loc="upper right")
    return ax


def prominent(module: Module, k: int = 3, *, ax: SeveralAxes | None = None) -> NDArray[np.object_]:
    """The Hilbert function with the bars of `Module.prominent`, and each of those in the data.

    Args:
        module: Made with ``keep_data=True``; without that, only the Hilbert function is drawn.
        k: As in `Module.prominent`.
        ax: One axes for each picture; by default new ones.

    Example:
        >>> square = [[0, 0], [4, 0], [4, 3], [0, 3]]
        >>> loops = md.Module.from_points(square, function=[0] * 4, dim=1, keep_data=True)
        >>> md.plot.prominent(loops)[1].get_title()
        '1: from 4 to 5'
    """
    if not isinstance(module, Module):
        raise TypeError("pass the module itself; plot.bars draws a list of its features")
    features = module.prominent(k)
    views = {}
    for number, feature in enumerate(features, 1):
        if (finding := feature._finding) is not None and feature._held is not None:
            for raw in _native.scenes([(finding.data.input, finding.place)], feature._held)[0]:
                views[number] = _placed(json.loads(raw))
    axes = several_axes(ax, 1 + len(views), str(1 + len(views)))
    left, right = hilbert_function(module, ax=axes[0]).get_xlim()
    axes[0].autoscale(False)
    axes[0].set_xlim(right=max([right, *(bar.at + (right - left) / 12 for bar in features)]))
    for number, feature in enumerate(features, 1):
        top = min(feature.death, axes[0].get_ylim()[1])
        axes[0].plot([feature.at] * 2, [feature.birth, top], color="black")
        axes[0].annotate(str(number), (feature.at, top), (3, -8), textcoords="offset points")
    for panel, (number, scene) in zip(axes[1:], views.items(), strict=True):
        feature = features[number - 1]
        verdict = "" if feature.pvalue is None else f", p ≈ {feature.pvalue:.1g}"
        name = f"{number}: from {feature.birth:.3g} to {feature.death:.3g}{verdict}"
        _draw_scene(panel, scene, name, COLOURS[0])
    return axes
