"""The page for a pair, in a notebook or a file."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike

from numpy.typing import ArrayLike

from .. import _native
from .._framing import Clip, frame
from .._module import Module, sides
from .._search import Search


@dataclass(frozen=True)
class Page:
    """What `explore` gives. A notebook shows it, and ``html`` is the whole file."""

    html: str = field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the page, which a browser opens without a server.

        Args:
            path: The ``.html`` file.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> md.plot.explore(bar, bar.scaled(2, 1)).save("pair.html")
        """
        _native.save(path, self.html)

    def _repr_html_(self) -> str:
        # A frame keeps the page's names and styles apart from the notebook's.
        return (
            "<div><p>matchdist: if no page shows below, trust this notebook, or call "
            "<code>.save(path)</code> and open that file.</p>"
            '<iframe sandbox="allow-scripts" title="matchdist" '
            f'style="width: 100%; height: 960px; border: 0" srcdoc="{html.escape(self.html)}">'
            "</iframe></div>"
        )


def explore(
    a: Module,
    b: Module,
    *,
    names: Sequence[str] = ("a", "b"),
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    time_limit: float | None = None,
    clip: Clip = None,
) -> Page:
    """A page on which to drag a line across both modules, and watch their diagrams change.

    Args:
        a, b: The modules. With ``keep_data=True``, the page also shows the feature in the data.
        names: What to call them.
        scale, normalize, clip: As in `matching_distance`.
        time_limit: The seconds for the distance and the heat map together.

    Example:
        >>> a, b = (md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5))
        >>> "matching distance 1" in md.plot.explore(a, b).html
        True
    """
    framed = frame([a, b], scale, normalize, clip)
    search = Search(exact=True, time_limit=time_limit)
    return Page(_native.page(framed.native, sides([a, b], names), search))
