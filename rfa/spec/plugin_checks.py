"""Checks that a family from another package keeps to `rfa.Family`. They come first, as the others rely on that."""

from collections.abc import Iterator

from rfa.base.codes.elements import BAD_PLUGIN_SHAPE
from rfa.base.diagnostics import Diagnostic
from rfa.elements.plugins import declaration_fault, dimensions_fault, shape_fault
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.element import Element
from rfa.spec.models.plugin_element import PluginElement

_SHARES_OF_RANGE = (0.5, 0.75)  # the sizes tried where the spec gives none


def family_declares_itself_soundly(element: Element) -> Iterator[Diagnostic]:
    if isinstance(element, PluginElement) and (fault := declaration_fault(element.plugin_family())):
        yield _finding(element, fault)


def family_draws_soundly(element: Element, aperture: Aperture) -> Iterator[Diagnostic]:
    if not isinstance(element, PluginElement):
        return
    family = element.plugin_family()
    longest_mm = family.end_mm() or min(aperture.periods_mm)
    dimensions = []
    for size_mm in element.size_mm or [share * longest_mm for share in _SHARES_OF_RANGE]:
        sizes_mm = (min(size_mm, longest_mm),) * family.size_count
        try:
            shape = family.shape(sizes_mm)
        except (ValueError, ArithmeticError):
            continue  # a family may refuse a size, and `element_fits_cell` reports it if the spec asks for that one
        if fault := shape_fault(shape, family.level_count):
            yield _finding(element, f"at size {sizes_mm[0]:g} mm {fault}")
            return
        dimensions.append(family.dimensions(sizes_mm))
    if fault := dimensions_fault(dimensions):
        yield _finding(element, fault)


def _finding(element: PluginElement, fault: str) -> Diagnostic:
    hint = "mend the package that adds it: see Add a family in docs/python.md"
    return BAD_PLUGIN_SHAPE(f'the family "{element.family}" {fault}', hint, key="element.family")


PLUGIN_CHECKS = (family_declares_itself_soundly, family_draws_soundly)
