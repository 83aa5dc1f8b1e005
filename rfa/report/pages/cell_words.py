"""A unit cell in one line."""

from rfa.report.pages.design.words import element_words, sides_mm, stack_words
from rfa.spec.models.spec import Spec


def cell_polarization(spec: Spec) -> str:
    """Return the one that its curves are of."""
    return "y" if spec.feed.polarization == "y" else "x"


def cell_description(spec: Spec, *, is_imported: bool) -> str:
    source = ", from an imported table" if is_imported else ""
    lattice = spec.aperture.cell_lattice
    cell = lattice.cell_words if lattice.is_triangular else f"{sides_mm(lattice.period_mm)} cell"
    parts = (element_words(spec, is_nominal=True) + source, cell, stack_words(spec))
    return " · ".join((*parts, f"{cell_polarization(spec)}-polarized"))
