"""Progress bars, and the optional packages that they and other parts need."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

Report = Callable[[int, int], object]


def require(module: str, package: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        message = f"this needs {package}: pip install {package}, or the extra matchdist[{extra}]"
        raise ImportError(message) from error


@contextmanager
def reporter(progress: bool | Report, unit: str) -> Iterator[Report | None]:
    """What to call with the items that are done and their total; ``None`` if nobody looks."""
    if callable(progress) or not progress:
        yield progress if callable(progress) else None
        return
    with require("tqdm.auto", "tqdm", "progress").tqdm(unit=unit) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(max(done - bar.n, 0))

        yield report
