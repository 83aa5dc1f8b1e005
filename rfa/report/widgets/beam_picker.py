"""A picker for a codebook's beams. The page holds each beam's states, and works out its pattern when it is picked."""

import base64
import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from rfa.analysis.codebook import Codebook
from rfa.antenna.array_factor import array_factor_at, array_factor_on_grid
from rfa.antenna.quantity import Quantity
from rfa.base.arrays import Complexes, Floats, Ints, power_db, wavenumber
from rfa.formats.results.codebook_files import packed_states
from rfa.report.widgets.board import cell_map
from rfa.report.widgets.chart import Chart, Raster, Series
from rfa.report.widgets.colours import BLUE, ColourScale
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.trust import untrusted_span
from rfa.selection.states.model import StateModel
from rfa.synthesis.sphere import direction_uv

_MOST_BITS = 3_000_000  # of states in a page; a larger codebook shows an even sample of its beams
_MAP_SIDES = (129, 385)  # the fewest and the most pixels
_CUT_POINTS = 721
_PATTERN_NODES = 65  # along u and v, of the cell's own pattern
_DEPTH_DB = 40.0


@dataclass(frozen=True)
class BeamPicker:
    kind: ClassVar[str] = "picker"

    codebook: Codebook
    model: StateModel
    quantity: Quantity

    @property
    def bits(self) -> int:
        return (len(self.model.sources) - 1).bit_length()

    @cached_property
    def beams(self) -> Ints:
        """Those that the page holds."""
        states = self.codebook.chosen.states
        return np.arange(0, len(states), math.ceil(states.size * self.bits / _MOST_BITS))

    @property
    def caption(self) -> str:
        count = len(self.codebook.angles_deg)
        sample = f"The page holds {len(self.beams):,} of the {count:,} beams. " if len(self.beams) < count else ""
        return sample + (
            "Patterns are co-polar, at the design frequency and by the periodic model. They are worked out here from "
            f"the states, with one polarization for all cells, and scaled to each beam's {self.quantity.name}."
        )

    @property
    def charts(self) -> tuple[Chart, Chart, Chart]:
        """Those of the first beam. picker.js redraws them."""
        sites, unit = self.model.radiator.sites, self.quantity.unit
        top_db = 5 * math.ceil(self.codebook.gain_dbi.max() / 5)
        levels, label = (top_db - _DEPTH_DB, float(top_db)), f"{self.quantity.title}, {unit}"
        x, y = ((-side / 2, side / 2) for side in sites.bounds_mm)
        count = len(self.model.sources)
        scale = ColourScale("State", (0, count - 1), step=max(count // 4, 1))
        states = Raster(cell_map(sites, self.codebook.chosen.states[0].astype(float)), x, y, scale)
        edges = (-1 - 1 / (self._side - 1), 1 + 1 / (self._side - 1))
        map_db, theta_deg, cut_db = self._first_pattern()
        pattern = Raster(map_db, edges, edges, ColourScale(label, levels), smooth=True)
        cut = Series("", theta_deg, np.maximum(cut_db, levels[0]), "line", BLUE)
        untrusted = (untrusted_span(float(self.codebook.gain_dbi.max())),)
        return (
            Chart("Its states", Axis("x, mm", x), Axis("y, mm", y), raster=states, to_scale=True),
            Chart("Its pattern", Axis("u", (-1, 1)), Axis("v", (-1, 1)), raster=pattern, to_scale=True, places="uv"),
            Chart(
                "In its plane of φ", Axis("θ, °", (-90, 90), step=30), Axis(label, levels), (cut,), untrusted, wide=True
            ),
        )

    def script_data(self) -> dict[str, object]:
        """Return what picker.js reads. A cell's source is `mirrored` times its state's entry of `reflection`."""
        model, codebook, sites = self.model, self.codebook, self.model.radiator.sites
        lit = np.abs(model.mirrored) > 0
        reflection = np.where(lit, model.sources / np.where(lit, model.mirrored, 1), 0)
        if np.allclose(reflection, reflection[:, :1], atol=2e-3):
            reflection = reflection[:, :1]
        nodes = np.linspace(-1, 1, _PATTERN_NODES)
        inward = 1 / np.maximum(np.hypot(nodes[:, None], nodes), 1)  # so that the horizon has values on both sides
        cell_pattern = model.cell_pattern(nodes[:, None] * inward, nodes * inward)
        return {
            "beams": np.column_stack(
                [np.arange(len(codebook.gain_dbi)), codebook.angles_deg, codebook.gain_dbi.round(2)]
            )[self.beams].tolist(),
            "unit": self.quantity.unit,
            "bits": self.bits,
            "stateCount": len(model.sources),
            "states": base64.b64encode(packed_states(codebook.chosen.states[self.beams], self.bits)).decode(),
            "counts": sites.grid.counts,
            "steps": (wavenumber(model.radiator.ghz) * np.array(sites.grid.pitch_mm)).tolist(),
            "cellWidth": 1 + sites.is_triangular,
            "present": _in_base64(sites.grid.spread(np.ones(len(sites))), "i1"),
            "mirrored": _in_base64(model.mirrored, "<i2"),
            "reflection": _in_base64(reflection, "i1"),
            "cellPattern": _in_base64(cell_pattern, "<i2"),
            "side": self._side,
            "cutPoints": _CUT_POINTS,
        }

    @property
    def _side(self) -> int:
        """Four pixels to a lobe."""
        radiator = self.model.radiator
        wavelengths = max(radiator.sites.sides_mm) * wavenumber(radiator.ghz) / (2 * np.pi)
        return int(np.clip(2 * math.ceil(4 * wavelengths) + 1, *_MAP_SIDES))

    def _first_pattern(self) -> tuple[Floats, Floats, Floats]:
        """Return the map's levels, and the cut's angles and levels."""
        model, grid, ghz = self.model, self.model.radiator.sites.grid, self.model.radiator.ghz
        sources = model.chosen(self.codebook.chosen.states[0].astype(np.int64)).astype(complex)
        theta_rad, phi_rad = np.radians(self.codebook.angles_deg[0])
        theta_deg = np.linspace(-90, 90, _CUT_POINTS)
        u, v = np.array([direction_uv(each, phi_rad) for each in (theta_rad, *np.radians(theta_deg))]).T
        on_cut = power_db(np.abs(array_factor_at(grid, ghz, sources, u, v) * model.cell_pattern(u, v)) ** 2)
        nodes = np.linspace(-1, 1, self._side)
        field = array_factor_on_grid(grid, ghz, sources, nodes, nodes) * model.cell_pattern(nodes[:, None], nodes)
        lift_db = self.codebook.gain_dbi[0] - on_cut[0]
        map_db = np.where(np.hypot(nodes[:, None], nodes) <= 1, power_db(np.abs(field) ** 2) + lift_db, np.nan)
        return map_db, theta_deg, on_cut[1:] + lift_db


def _in_base64(values: Floats | Complexes, dtype: str) -> str:
    """Return the values scaled to fill a type of whole number; a complex one as its two parts."""
    parts = np.stack([values.real, values.imag], axis=-1) if np.iscomplexobj(values) else values
    scaled = np.rint(parts * np.iinfo(dtype).max / max(np.abs(parts).max(), 1e-300))
    return base64.b64encode(scaled.astype(dtype).tobytes()).decode()
