"""Concentric rings, with or without a patch inside, and their three sweeps (thesis 4.5)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Literal

from rfa.elements.family import Family
from rfa.elements.shapes import Axis, Form, Outline, Shape, Trace

Sweep = Literal["together", "independent", "evolving"]

_UNBORN_MM = 1e-6  # smaller than the grid of the artwork


@dataclass(frozen=True)
class Spacing:
    """The width of a ring or of a gap: fixed, or a share of the outer size."""

    mm: float = 0.0
    ratio: float = 0.0


@dataclass(frozen=True)
class Concentric(Family):
    """Nested edges. `bands` alternate ring, gap, ring from the outside in; after a last gap comes a patch.

    `together` moves all edges at once. `independent` grows a ring at a time, and `evolving` an edge at a time,
    each to where it stands when the outer side is `outer_mm`.
    """

    bands: tuple[Spacing, ...]
    outline: Outline = "square"
    sweep: Sweep = "together"
    outer_mm: float = 0.0
    aspect_ratio: float = 1.0
    along: Axis = "x"

    def shape(self, size_mm: tuple[float, ...]) -> Shape:
        form = Form(self.outline, self.aspect_ratio, self.along)
        born = [form.at(edge) for edge in self._edges_mm(size_mm[0]) if edge > _UNBORN_MM]
        return tuple(Trace(born[index], tuple(born[index + 1 : index + 2])) for index in range(0, len(born), 2))

    def breaks_mm(self) -> tuple[float, ...]:
        if self.sweep == "together":
            return tuple(inset / slope for slope, inset in self._laws[1:] if slope > 0)
        final = self.nested_mm(self.outer_mm)
        starts = self._starts_mm()
        step = self._edges_per_movement
        return tuple(starts[edge // step] + final[edge - edge % step] - final[edge] for edge in range(1, len(final)))

    def end_mm(self) -> float | None:
        return None if self.sweep == "together" else self._starts_mm()[-1]

    def dimensions(self, size_mm: tuple[float, ...]) -> dict[str, float]:
        names = [f"ring{edge // 2 + 1}_{'inner' if edge % 2 else 'outer'}_mm" for edge in range(len(self.bands) + 1)]
        if len(names) % 2:
            names[-1] = "patch_mm"
        edges = {name: max(edge, 0.0) for name, edge in zip(names, self._edges_mm(size_mm[0]), strict=True)}
        if self.sweep == "together":
            return edges
        movement = 1 + sum(size_mm[0] > start + _UNBORN_MM for start in self._starts_mm()[1:-1])
        return {"movement": movement, **edges}

    def nested_mm(self, outer_mm: float) -> list[float]:
        """Return every edge's side when all stand at their spacing inside `outer_mm`; negative if it has no room."""
        return [slope * outer_mm - inset for slope, inset in self._laws]

    @property
    def _edges_per_movement(self) -> int:
        return 2 if self.sweep == "independent" else 1

    @cached_property
    def _laws(self) -> list[tuple[float, float]]:
        """(slope, inset) for each edge: its side is slope times the outer side, less the inset."""
        slopes = accumulate((-2 * band.ratio for band in self.bands), initial=1.0)
        insets = accumulate((2 * band.mm for band in self.bands), initial=0.0)
        return list(zip(slopes, insets, strict=True))

    def _starts_mm(self) -> list[float]:
        """Return the size at which each movement starts, and then that at which the last one ends."""
        return list(accumulate(self.nested_mm(self.outer_mm)[:: self._edges_per_movement], initial=0.0))

    def _edges_mm(self, size_mm: float) -> list[float]:
        if self.sweep == "together":
            return self.nested_mm(size_mm)
        final = self.nested_mm(self.outer_mm)
        ends = self._starts_mm()[1:]
        still_to_travel = [max(ends[edge // self._edges_per_movement] - size_mm, 0.0) for edge in range(len(final))]
        return [side - travel for side, travel in zip(final, still_to_travel, strict=True)]
