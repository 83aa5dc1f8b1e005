"""Physical checks of the stack: that it can be bought, and that its numbers are in the units meant."""

import math
from collections.abc import Iterator

from rfa.base.codes import pixel as codes
from rfa.base.diagnostics import Diagnostic
from rfa.spec.laminates import Laminate
from rfa.spec.models.frequency import Frequency
from rfa.spec.models.stack import StackLayer

_LIGHT_MM_GHZ = 299.792458
_SOLD_WITHIN = 0.015  # so that 1.52 mm is 60 mil, and 0.8 mm is not 31 mil
_ROUNDING_MM = 0.002
_THINNEST_WAVELENGTHS = 0.003
_HIGHEST_LOSS_TANGENT = 0.1


def layers_can_be_bought(stack: tuple[StackLayer, ...]) -> Iterator[Diagnostic]:
    for index, layer in enumerate(stack):
        laminate = layer.laminate
        if laminate and laminate.sold_mm and not _is_sold(laminate, layer.thickness_mm):
            sold = ", ".join(f"{thickness:.3f}" for thickness in laminate.sold_mm)
            yield codes.THICKNESS_NOT_SOLD(
                f"{laminate.name} is not listed at {layer.thickness_mm:g} mm",
                f"it comes in plies of {sold} mm"
                if laminate.in_plies
                else f"it comes in {sold} mm; for bonded sheets, give each sheet and film a [[stack]] table",
                key=f"stack.{index}.thickness_mm",
            )
        if laminate and laminate.nominal:
            yield codes.NOMINAL_PERMITTIVITY(
                f"{laminate.permittivity:g} is the specified permittivity of {laminate.name}; "
                "a circuit on a ceramic-filled laminate may see up to 10 % more",
                f"give the maker's design value as permittivity, with loss_tangent = {laminate.loss_tangent:g}",
                key=f"stack.{index}.material",
            )
        if layer.dielectric[1] > _HIGHEST_LOSS_TANGENT:
            yield codes.STACK_LOSSY(
                f"a loss tangent of {layer.loss_tangent:g} is that of an absorber; FR-4 has about 0.02",
                "give it as a fraction, not in per cent",
                key=f"stack.{index}.loss_tangent",
            )


def stack_suits_frequency(stack: tuple[StackLayer, ...], frequency: Frequency) -> Iterator[Diagnostic]:
    if not stack:
        return
    paths_mm = [layer.thickness_mm * math.sqrt(layer.dielectric[0]) for layer in stack]
    wavelengths = sum(paths_mm) * frequency.design_ghz / _LIGHT_MM_GHZ
    key = f"stack.{paths_mm.index(max(paths_mm))}.thickness_mm"
    message = (
        f"the stack, {sum(layer.thickness_mm for layer in stack):g} mm in all, "
        f"is {wavelengths:.2g} wavelengths thick at {frequency.design_ghz:g} GHz"
    )
    if wavelengths > 0.5:
        yield codes.STACK_TOO_THICK(message, "a twentieth to a quarter is usual: is the thickness in mil?", key=key)
    elif wavelengths < _THINNEST_WAVELENGTHS:
        yield codes.STACK_TOO_THIN(message, "a twentieth to a quarter is usual: is the thickness in inches?", key=key)


def _is_sold(laminate: Laminate, thickness_mm: float) -> bool:
    def plies(sold_mm: float) -> int:
        return max(1, round(thickness_mm / sold_mm)) if laminate.in_plies else 1

    return any(
        math.isclose(thickness_mm, plies(sold) * sold, rel_tol=_SOLD_WITHIN, abs_tol=_ROUNDING_MM * plies(sold))
        for sold in laminate.sold_mm
    )


CHECKS = (layers_can_be_bought, stack_suits_frequency)
