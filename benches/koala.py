"""The benchmark's input: the koala at several densities, and its turned copy."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass
class Mesh:
    vertices: NDArray[np.float64]
    faces: NDArray[np.int64]

    @staticmethod
    def from_obj(path: Path) -> "Mesh":
        rows = [line.split() for line in path.read_text().splitlines()]
        vertices = [[float(word) for word in row[1:4]] for row in rows if row[:1] == ["v"]]
        faces = [[int(word.split("/")[0]) - 1 for word in row[1:4]] for row in rows if row[:1] == ["f"]]
        return Mesh(np.array(vertices), np.array(faces))

    def split(self) -> "Mesh":
        """Each triangle in four, at its edge midpoints."""
        count = len(self.vertices)
        sides = np.sort(np.stack([self.faces, np.roll(self.faces, -1, axis=1)], axis=2), axis=2)
        edges, numbers = np.unique(sides[..., 0] * count + sides[..., 1], return_inverse=True)
        middles = (self.vertices[edges // count] + self.vertices[edges % count]) / 2
        (a, b, c), (ab, bc, ca) = self.faces.T, numbers.reshape(-1, 3).T + count
        faces = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
        return Mesh(np.vstack([self.vertices, middles]), faces)

    def centre(self) -> NDArray[np.float64]:
        return np.asarray((self.vertices.min(axis=0) + self.vertices.max(axis=0)) / 2)

    def diagonal(self) -> float:
        return float(np.linalg.norm(np.ptp(self.vertices, axis=0)))

    def partner(self) -> "Mesh":
        """Turned 30 degrees about (1, 2, 3) through the centre, then moved along X by a tenth of the diagonal."""
        axis, angle = np.array([1.0, 2.0, 3.0]) / math.sqrt(14), math.radians(30)
        arms = self.vertices - self.centre()
        along = np.outer(arms @ axis, axis)
        turned = along + (arms - along) * math.cos(angle) + np.cross(axis, arms) * math.sin(angle)
        return Mesh(turned + self.centre() + [self.diagonal() / 10, 0, 0], self.faces)

    def write_off(self, path: Path) -> Path:
        with path.open("w") as file:
            file.write(f"OFF\n{len(self.vertices)} {len(self.faces)} 0\n")
            file.writelines(f"{x!r} {y!r} {z!r}\n" for x, y, z in self.vertices.tolist())
            file.writelines(f"3 {a} {b} {c}\n" for a, b, c in self.faces.tolist())
        return path
