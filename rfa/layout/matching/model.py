"""The copper that a family draws for any values, as a drawing would have it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from rfa.base.arrays import Complexes, Floats, Ints
from rfa.elements.allowed import even_shares
from rfa.elements.family import Family
from rfa.elements.free import free_dimensions, plain_family, value_count
from rfa.elements.lattice import Lattice
from rfa.elements.offsets import etched
from rfa.elements.shapes import Shape
from rfa.elements.sizes import largest_size_mm
from rfa.layout.matching.moments import harmonics, moments
from rfa.layout.matching.rings import Rings, shape_rings

_SAMPLES_A_VALUE = 300
_BESIDE_BREAK_MM = 1e-4
_SMALLEST_MM = 1e-3


@dataclass(frozen=True)
class Samples:
    """k shapes from all over the family, from which fits start."""

    values: Floats  # (k, D)
    lengths: Complexes  # (k, F) their moments
    piece_counts: tuple[int, int]  # the fewest and the most that one has
    tree: KDTree


@dataclass(frozen=True)
class CopperModel:
    family: Family
    lattice: Lattice
    turns: bool = False
    growth_mm: float = 0.0  # of every edge, as etch compensation draws it
    usual: tuple[float, ...] = ()  # the values of a half-wave plate, which all its cells are near

    @cached_property
    def harmonics(self) -> Ints:
        return harmonics(self.family.level_count)

    def rings(self, values: Floats) -> Rings:
        """Return the upright copper for each of (n, D) rows. A row that the family refuses has none."""
        return shape_rings([self._shape(tuple(row)) for row in values.tolist()])

    def moments(self, values: Floats) -> tuple[Complexes, Complexes]:
        """Return (n, F) lengths, which are zero where there is no copper, and (n,) centroids."""
        distinct, source = np.unique(values, axis=0, return_inverse=True)
        lengths, centroid = moments(self.rings(distinct), self.family.level_count)
        return lengths[source.ravel()], centroid[source.ravel()]

    def within_sweep(self, values: Floats) -> Floats:
        """Return the rows with their sizes held to the sweep's ends, unless free dimensions move those."""
        if free_dimensions(self.family):
            return values
        return np.clip(values, max(self.family.sweep_start_mm(), _SMALLEST_MM), self.family.end_mm() or np.inf)

    def nearest(self, lengths: Complexes, count: int) -> tuple[Floats, Ints]:
        """Return (n, count) distances in mm to the nearest samples, and their indices."""
        apart_mm, index = self.samples.tree.query(self._search_keys(lengths), k=np.arange(count) + 1)
        return apart_mm, np.minimum(index, len(self.samples.values) - 1)

    @cached_property
    def samples(self) -> Samples:
        values = self._spread_values()
        rings = self.rings(values)
        lengths, _ = moments(rings, self.family.level_count)
        pieces = np.bincount(rings.owner[~rings.is_hole], minlength=len(values))
        kept = pieces > 0
        counts = int(pieces[kept].min()), int(pieces.max())
        return Samples(values[kept], lengths[kept], counts, KDTree(self._search_keys(lengths[kept])))

    def _search_keys(self, lengths: Complexes) -> Floats:
        return np.abs(lengths) if self.turns else np.hstack([lengths.real, lengths.imag])

    def _spread_values(self) -> Floats:
        family, count, free = self.family, value_count(self.family), free_dimensions(self.family)
        low_mm, high_mm = max(family.sweep_start_mm(), _SMALLEST_MM), largest_size_mm(family, self.lattice)
        # Past the largest size that fits too, so that copper which is too large is told as such.
        high_mm = family.end_mm() or max(1.2 * high_mm, max(self.lattice.room_mm) * (family.size_count > 1))
        low, high = np.array([*[(low_mm, high_mm)] * family.size_count, *(each.bounds for each in free)]).T
        breaks_mm = np.add.outer([low_mm, *family.breaks_mm(), high_mm], [-_BESIDE_BREAK_MM, _BESIDE_BREAK_MM]).ravel()
        at_breaks = [[size_mm] * family.size_count + [each.nominal for each in free] for size_mm in breaks_mm.tolist()]
        spread = low + (high - low) * even_shares(0, _SAMPLES_A_VALUE * count, count)
        return self.within_sweep(np.concatenate([np.reshape(self.usual, (-1, count)), at_breaks, spread]))

    def _shape(self, values: tuple[float, ...]) -> Shape:
        try:
            family, sizes_mm = plain_family(self.family, values)
            shape = family.shape(sizes_mm) if min(sizes_mm) > 0 else ()
        except (ValueError, ArithmeticError):
            return ()
        return etched(shape, -self.growth_mm) if self.growth_mm else shape
