"""A mesh file as arrays."""

from os import PathLike, fspath

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats
from ._reading import warn


def read_mesh(path: str | PathLike[str]) -> tuple[Floats, NDArray[np.intp]]:
    """The vertices and the triangles of a mesh, to compute values for `Module.from_lower_star`.

    Args:
        path: A mesh in any format that `Module.from_file` reads.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("one.off").write_text("OFF\\n3 1 0\\n0 0 0\\n1 0 2\\n0 1 5\\n3 0 1 2\\n")
        >>> vertices, faces = md.read_mesh("one.off")
        >>> values = np.column_stack([vertices[:, 2], np.linalg.norm(vertices, axis=1)])
        >>> md.Module.from_lower_star(values, faces)
        <Module with 1 generators and 0 relations>
    """
    mesh = _native.read_mesh(fspath(path))
    warn(mesh["notes"])
    faces = np.array(mesh["faces"], dtype=np.intp)
    return np.reshape(mesh["vertices"], (-1, 3)), faces.reshape(-1, 3)
