"""KiCad's layers and its stack-up. It takes only an even number of copper layers."""

from dataclasses import replace

from rfa.formats.fabrication.kicad.syntax import string
from rfa.layout.order import Foil, Order, Sheet

_BACK_COPPER = 31
_OTHER_LAYERS = (
    *("B.Adhes", "F.Adhes", "B.Paste", "F.Paste", "B.SilkS", "F.SilkS", "B.Mask", "F.Mask", "Dwgs.User"),
    *("Cmts.User", "Eco1.User", "Eco2.User", "Edge.Cuts", "Margin", "B.CrtYd", "F.CrtYd", "B.Fab", "F.Fab"),
)


def copper_layer(level: int, level_count: int) -> str:
    """Return the layer of a level of the cells' copper, which counts from the lowest."""
    return _copper_name(level_count - 1 - level)


def has_empty_layer(order: Order) -> bool:
    return order.layer_count % 2 == 1


def covers(order: Order) -> list[Sheet]:
    """Return the laminates above the top copper, for which KiCad's stack-up has no place."""
    first_foil = next(index for index, ply in enumerate(order.plies) if isinstance(ply, Foil))
    return [ply for ply in order.plies[:first_foil] if isinstance(ply, Sheet)]


def layer_table(order: Order) -> list[str]:
    count = order.layer_count + has_empty_layer(order)
    rows = [f'({index} "{_copper_name(index)}" signal)' for index in range(count - 1)]
    rows.append(f'({_BACK_COPPER} "B.Cu" signal)')
    return rows + [f'({index} "{name}" user)' for index, name in enumerate(_OTHER_LAYERS, start=_BACK_COPPER + 1)]


def stack_rows(order: Order) -> list[str]:
    gaps = _gaps(order)
    rows = ['(layer "F.SilkS" (type "Top Silk Screen"))', '(layer "F.Paste" (type "Top Solder Paste"))']
    rows.append(_mask_row(order, "F.Mask", "Top"))
    for index, sheets in enumerate(gaps):
        is_empty = has_empty_layer(order) and index == len(gaps) - 1
        rows.append(_copper_row(_copper_name(index), 0.0 if is_empty else order.copper_thickness_mm))
        rows.append(f'(layer "dielectric {index + 1}" (type "core") {" addsublayer ".join(map(_sheet, sheets))})')
    rows += [_copper_row("B.Cu", order.copper_thickness_mm), _mask_row(order, "B.Mask", "Bottom")]
    rows += ['(layer "B.Paste" (type "Bottom Solder Paste"))', '(layer "B.SilkS" (type "Bottom Silk Screen"))']
    return [*rows, f"(copper_finish {string(order.finish)})", "(dielectric_constraints yes)"]


def _copper_name(index: int) -> str:
    return f"In{index}.Cu" if index else "F.Cu"


def _gaps(order: Order) -> list[list[Sheet]]:
    """Return the laminates between each copper layer and the next. An empty layer divides the lowest."""
    gaps: list[list[Sheet]] = []
    for ply in order.plies[len(covers(order)) : -1]:
        if isinstance(ply, Foil):
            gaps.append([])
        else:
            gaps[-1].append(ply)
    if not has_empty_layer(order):
        return gaps
    *upper, lowest = gaps.pop()
    if not upper:
        lowest = replace(lowest, dielectric=replace(lowest.dielectric, thickness_mm=lowest.dielectric.thickness_mm / 2))
        upper = [lowest]
    return [*gaps, upper, [lowest]]


def _copper_row(name: str, thickness_mm: float) -> str:
    return f'(layer "{name}" (type "copper") (thickness {thickness_mm:.6f}))'


def _sheet(sheet: Sheet) -> str:
    layer = sheet.dielectric
    facts = f"(epsilon_r {layer.permittivity:.6f}) (loss_tangent {layer.loss_tangent:.6f})"
    material = sheet.material or f"permittivity {layer.permittivity:g}"  # KiCad drops the facts of one with no name
    return f"(thickness {layer.thickness_mm:.6f} locked) (material {string(material)}) {facts}"


def _mask_row(order: Order, name: str, side: str) -> str:
    mask = order.solder_mask
    facts = "(thickness 0)"
    if mask is not None:
        facts = f"(thickness {mask.thickness_mm:.6f}) (epsilon_r {mask.permittivity:.6f})"
        facts += f" (loss_tangent {mask.loss_tangent:.6f})"
    return f'(layer "{name}" (type "{side} Solder Mask") {facts})'
