"""What to say of a Gerber or DXF that is not of the spec's board: what the file has instead."""

import numpy as np

from rfa.antenna.sites import ON_SITE
from rfa.base.arrays import Bools, Complexes
from rfa.base.codes import layouts as codes
from rfa.base.diagnostics import Diagnostic
from rfa.layout.matching.description import cluster_centres, copper_words, in_rows, lattice_vectors, lattice_words
from rfa.layout.matching.search import Found
from rfa.resolve.drawn.copper import DrawnCopper
from rfa.spec.models.aperture import Aperture
from rfa.spec.models.spec import Spec

_ROUGH = 0.01  # the middles of pieces tell a period no better, unless they are those of cells
_UNIT_RATIOS = (25.4, 0.0254, 10.0, 1000.0, 2.54)


def lattice_mismatch(aperture: Aperture, copper: DrawnCopper, centres: Complexes | None) -> Diagnostic | None:
    """`centres` are those of the cells, if the family has their shapes."""
    vectors = lattice_vectors(cluster_centres(copper.pieces) if centres is None else centres)
    if vectors is None:
        return None
    stated, measured = aperture.cell_lattice, in_rows(vectors)
    has = f"and the spec has {lattice_words(stated)}"
    if measured is None:
        steps = " and ".join(f"({step.real:z.4g}, {step.imag:z.4g})" for step in vectors)
        message = f"the copper repeats in steps of {steps} mm, {has}"
        return codes.OTHER_LATTICE(message, "rfa has rectangular and triangular lattices", key="aperture.lattice")
    lattice, angle_deg = measured
    ratios = np.divide(stated.period_mm, lattice.period_mm)
    is_same = np.allclose(ratios, 1, rtol=0, atol=_ROUGH if centres is None else ON_SITE / 2)
    if is_same and lattice.is_triangular == stated.is_triangular and not angle_deg:
        return None
    turned = f", turned by {angle_deg:.4g}°" if angle_deg else ""
    hint = f"set period_mm = [{lattice.period_mm[0]:.5g}, {lattice.period_mm[1]:.5g}]"
    if lattice.is_triangular != stated.is_triangular:
        hint += f' and lattice = "{"triangular" if lattice.is_triangular else "rectangular"}"'
    if angle_deg:
        hint = f"turn it by {-angle_deg:.4g}° more, with layout.rotation_deg"
    elif not is_same and np.allclose(lattice.period_mm[::-1], stated.period_mm, rtol=_ROUGH):
        hint += ", or turn the file by a quarter with layout.rotation_deg"
    elif any(np.allclose(ratios, ratio**power, rtol=_ROUGH) for ratio in _UNIT_RATIOS for power in (1, -1)):
        hint = "state the file's unit in layout.unit"
    return codes.OTHER_LATTICE(f"the file has {lattice_words(lattice)}{turned}, {has}", hint, key="aperture.period_mm")


def family_mismatch(
    spec: Spec, copper: DrawnCopper, found: Found, is_matched: Bools, tolerance_mm: float
) -> Diagnostic:
    cells = len(np.unique(found.cell_of_piece[is_matched]))
    message = (
        f"{f'only {cells:,}' if cells else 'no'} cells in {copper.source} are of the family {spec.element.family} "
        f"as the spec has it, on {lattice_words(spec.aperture.cell_lattice)}; it has {copper_words(copper.pieces)}"
    )
    misses_mm = found.miss_mm[np.isfinite(found.miss_mm) & (found.miss_mm > tolerance_mm)]
    if len(misses_mm):
        message += f"; the nearest shapes miss by about {np.median(misses_mm):.3g} mm, over {tolerance_mm:.3g} mm"
    hint = (
        "check the family and its dimensions: one that varies goes in element.free, and turned cells need "
        'control = "rotation"; then layout.mirror, rotation_deg, etch_compensation_mm and tolerance_mm'
    )
    return codes.OTHER_FAMILY(message, hint, key="element.family")
