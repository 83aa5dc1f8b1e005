"""The incident field, sampled at Gauss points in every cell, and how it meets the bare stack along its own ray."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.model import Model
from rfa.base.arrays import Complexes, Floats, wavenumber
from rfa.cell.design import Stack
from rfa.cell.polynomial import lagrange_weights
from rfa.cell.stack import PlaneWave, plane_wave

_BEYOND_ROW = np.array([0.72, 0.96])  # of the distance between rows
_gauss_rule = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Illumination:
    """W incident waves that share their rays, at the m points of `sample_points_mm`."""

    field: Complexes  # (W, m, 2): tangential (Ex, Ey) in z = 0, with no board there
    direction: Floats  # (m, 2): the (u, v) of each ray's specular direction
    plane_uv: Floats | None = None  # (2,) that of them all, if the source is a plane wave


def illuminate(
    board: Board, ghz: float, field: Callable[[Floats], Complexes], direction: Callable[[Floats], Floats]
) -> Illumination:
    """Sample two functions of (m, 2) points in mm, which return the two arrays of an `Illumination`."""
    points_mm = sample_points_mm(board, ghz)
    return Illumination(field(points_mm), direction(points_mm))


def rays_from(source_mm: Floats, points_mm: Floats) -> Floats:
    """Return the (m, 2) specular directions of the rays from a (3,) phase centre."""
    across_mm = points_mm - source_mm[:2]
    return np.asarray(across_mm / np.sqrt((across_mm**2).sum(axis=1, keepdims=True) + source_mm[2] ** 2))


def sample_points_mm(board: Board, ghz: float) -> Floats:
    """Return the (m, 2) points in z = 0 at which the incident field is needed: 25 a cell at half a wavelength."""
    (x_mm, _), (y_mm, _) = gauss_rules(board, ghz)
    in_cell_mm = np.stack(np.meshgrid(x_mm, y_mm, indexing="ij"), axis=-1).reshape(-1, 2)
    return np.asarray((board.xy_mm[:, None] + in_cell_mm).reshape(-1, 2))


def gauss_rules(board: Board, ghz: float) -> list[tuple[Floats, Floats]]:
    """Return for x and for y the nodes and weights across a cell, in mm."""
    rules = []
    for period_mm in board.design.period_mm:
        nodes, weights = _gauss_rule(int(np.ceil(2.6 + 0.75 * wavenumber(ghz) * period_mm)))
        rules.append((nodes * period_mm / 2, weights * period_mm / 2))
    if board.design.is_triangular:
        # Copper may reach as far as the next rows' centres. Nodes of no weight let the field be interpolated there.
        (y_mm, y_weights), beyond_mm = rules[1], board.pitch_mm[1] * _BEYOND_ROW
        rules[1] = np.concatenate([-beyond_mm[::-1], y_mm, beyond_mm]), np.pad(y_weights, len(beyond_mm))
    return rules


def sample_areas_mm2(board: Board, ghz: float) -> Floats:
    """Return (m,): the area that each sample point stands for."""
    (_, x_weights), (_, y_weights) = gauss_rules(board, ghz)
    return np.tile(np.outer(x_weights, y_weights).ravel(), len(board))


def check_illumination(model: Model, illumination: Illumination) -> None:
    field, direction = illumination.field, illumination.direction
    count = len(sample_areas_mm2(model.board, model.ghz))
    if field.shape[1:] != (count, 2) or direction.shape != (count, 2):
        raise ValueError(
            f"the incident field and its directions need shapes (waves, {count}, 2) and ({count}, 2), "
            f"not {field.shape} and {direction.shape}"
        )
    if not np.isfinite(field).all() or not ((direction**2).sum(axis=1) < 1).all():
        raise ValueError("the incident field must be finite, and its rays must come from above the horizon")


def cell_means(model: Model, values: NDArray[Any]) -> NDArray[Any]:
    """Return (n, c) from (m, c) values at the sample points."""
    shares = sample_areas_mm2(model.board, model.ghz) / model.board.cell_area_mm2
    return np.asarray((values * shares[:, None]).reshape(len(model.board), -1, values.shape[1]).sum(axis=1))


def waves_toward(stack: Stack, ghz: float, direction: Floats) -> PlaneWave:
    """Return how the bare stack treats the waves that leave toward (m, 2) directions (u, v)."""
    theta_rad = np.arcsin(np.minimum(np.hypot(direction[:, 0], direction[:, 1]), 1.0))
    phi_rad = np.arctan2(direction[:, 1], direction[:, 0])
    return plane_wave(stack, np.full(len(direction), wavenumber(ghz)), theta_rad, phi_rad)


def by_cell(board: Board, ghz: float, values: Complexes) -> Complexes:
    """Return (n, channel, x, y) from (m, ...) values at the sample points."""
    (x_mm, _), (y_mm, _) = gauss_rules(board, ghz)
    return np.moveaxis(values.reshape(len(board), len(x_mm), len(y_mm), -1), -1, 1)


def on_coarse_points(model: Model, values: Complexes) -> Complexes:
    """Return (n, channel, x, y), interpolated from an (m, level, 2) field at the sample points."""
    along_x, along_y = (
        lagrange_weights(nodes_mm, coarse_mm)
        for (nodes_mm, _), coarse_mm in zip(gauss_rules(model.board, model.ghz), model.grids.coarse_mm, strict=True)
    )
    return np.asarray(along_x @ by_cell(model.board, model.ghz, values) @ along_y.T)


def times(matrices: Complexes, vectors: Complexes) -> Complexes:
    """Return (..., 2): the products of (..., 2, 2) matrices and (..., 2) vectors."""
    return matrices[..., 0] * vectors[..., :1] + matrices[..., 1] * vectors[..., 1:]
