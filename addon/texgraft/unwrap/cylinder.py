"""Cylindrical UVs for a plain column: u goes once round it, and v from its foot to its top."""

from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array
from .islands import sums


@dataclass(frozen=True)
class Cylinder:
    foot: Array
    frame: Array  # rows x, y and z, with z up the column
    girth: float
    height: float

    @staticmethod
    def round(positions: Array, triangles: Array) -> "Cylinder":
        """The axis is the direction in which the faces look least, or failing that the upright."""
        points = positions[triangles].astype(np.float64)
        crosses = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])
        areas = np.linalg.norm(crosses, axis=1) + 1e-300
        strengths, directions = np.linalg.eigh(crosses.T @ (crosses / areas[:, None]))
        # On a squat column the caps outweigh the wall; the axis is then the odd one out at the other end.
        z = directions[:, 0 if strengths[1] - strengths[0] > strengths[2] - strengths[1] else 2]
        z = np.array([0.0, 0, 1]) if strengths[0] > 0.8 * strengths[2] else z * (1 if z[2] >= 0 else -1)
        x = np.cross(np.eye(3)[abs(z).argmin()], z)
        x /= np.linalg.norm(x)
        frame = np.stack([x, np.cross(z, x), z])
        wall = areas * (abs(crosses @ z) < 0.8 * areas) + 1e-300
        local = points @ frame.T
        centre = np.average(local.mean(axis=1), axis=0, weights=wall)
        radius = np.average(np.linalg.norm((local - centre)[..., :2], axis=2).mean(axis=1), weights=wall)
        bottom, top = local[..., 2].min(), local[..., 2].max()
        return Cylinder(np.array([*centre[:2], bottom]) @ frame, frame, 2 * np.pi * radius, top - bottom)

    def project(self, points: Array) -> Array:
        local = (points - self.foot) @ self.frame.T
        return np.stack([np.arctan2(local[..., 1], local[..., 0]) / (2 * np.pi) % 1, local[..., 2] / self.height], -1)

    def unwrap(self, positions: Array, triangles: Array, faces: Array) -> Array:
        """Triangles x 3 x 2 UVs. A face across the join passes u = 1, and the caps are seen from above."""
        points = positions[triangles].astype(np.float64)
        middles = (sums(faces, points.mean(axis=1)) / np.bincount(faces).clip(1)[:, None])[faces]
        uvs = self.project(points)
        uvs[..., 0] += np.rint(self.project(middles)[:, None, 0] - uvs[..., 0])
        normals = sums(faces, np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]))[faces]
        is_cap = abs(normals @ self.frame[2]) > 0.8 * np.linalg.norm(normals, axis=1)
        from_above = 0.5 + (points - self.foot) @ self.frame[:2].T / (self.girth, self.height)
        return np.where(is_cap[:, None, None], from_above, uvs).astype(np.float32)
