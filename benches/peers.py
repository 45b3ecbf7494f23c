"""The same work in other libraries. Each function prepares its input and returns the work to be timed.

Search trees and adjacency are built beforehand, as tracestitch builds its own on import.
"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import manifold3d
import numpy as np
import trueform
from koala import Mesh
from meshlib import mrmeshnumpy, mrmeshpy
from numpy.typing import NDArray

Work = Callable[[], object]

READERS = {
    "MeshLib": "from meshlib.mrmeshpy import loadMesh as read",
    "libigl": "from igl import read_triangle_mesh as read",
}


def reading_ms(peer: str, path: Path) -> float:
    """Only the call that reads, in a new process. Starting Python is not counted."""
    timed = "import sys, time; start = time.perf_counter(); read(sys.argv[1]); print(time.perf_counter() - start)"
    return 1e3 * float(subprocess.check_output([sys.executable, "-c", f"{READERS[peer]}; {timed}", path]))


def in_meshlib(mesh: Mesh) -> Any:
    converted = mrmeshnumpy.meshFromFacesVerts(mesh.faces.astype(np.int32), mesh.vertices)
    converted.getAABBTree()
    return converted


def in_trueform(mesh: Mesh) -> Any:
    converted = trueform.Mesh(mesh.faces.astype(np.int32), mesh.vertices.astype(np.float32))
    converted.build_tree()
    converted.build_face_membership()
    converted.build_manifold_edge_link()
    return converted


def meshlib_trace(mesh: Mesh, loop: NDArray[np.float64]) -> Work:
    """Cuts along a loop seen from +X and selects its inside. The rays are cast beforehand, as while drawing."""
    target, stops = in_meshlib(mesh), mrmeshpy.std_vector_MeshTriPoint()
    for y, z in loop.tolist():
        ray = mrmeshpy.Line3f(mrmeshpy.Vector3f(mesh.diagonal(), y, z), mrmeshpy.Vector3f(-1, 0, 0))
        stops.append(mrmeshpy.rayMeshIntersect(mrmeshpy.MeshPart(target), ray).mtp)

    def work() -> object:
        contours = mrmeshpy.std_vector_OneMeshContour()
        contours.append(mrmeshpy.convertMeshTriPointsToClosedContour(target, stops))
        return mrmeshpy.fillContourLeft(target.topology, mrmeshpy.cutMesh(target, contours).resultCut).count()

    return work


def meshlib_union(a: Mesh, b: Mesh) -> Work:
    first, second = in_meshlib(a), in_meshlib(b)
    return lambda: mrmeshpy.boolean(first, second, mrmeshpy.BooleanOperation.Union)


def trueform_union(a: Mesh, b: Mesh) -> Work:
    first, second = in_trueform(a), in_trueform(b)
    return lambda: trueform.boolean_union(first, second)


def manifold_union(a: Mesh, b: Mesh) -> Work:
    first, second = (manifold3d.Manifold(manifold3d.Mesh64(m.vertices, m.faces.astype(np.uint64))) for m in (a, b))
    return lambda: (first + second).num_tri()


def trueform_curves(a: Mesh, b: Mesh) -> Work:
    first, second = in_trueform(a), in_trueform(b)
    return lambda: trueform.intersection_curves(first, second)
