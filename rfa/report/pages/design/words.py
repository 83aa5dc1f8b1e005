"""Parts of a spec in a few words."""

from collections.abc import Iterable
from typing import Any

from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import is_circular
from rfa.antenna.sources.cos_q import CosQ
from rfa.report.pages.design.build import POLARIZATION_NAMES, Build
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.spec.cell_setting import cell_setting
from rfa.spec.models.beam import AnyBeam, FocusBeam, MultiBeam, PencilBeam
from rfa.spec.models.custom_element import CustomElement
from rfa.spec.models.element import IdealElement
from rfa.spec.models.element_base import PrintedElement
from rfa.spec.models.feed import CosQFeed, HornFeed
from rfa.spec.models.plugin_element import PluginElement
from rfa.spec.models.shaped_elements import DipolesElement
from rfa.spec.models.spec import Spec
from rfa.spec.models.stack import StackLayer

_RATIOS = ("width_ratio", "gap_ratio", "ratio", "ratios", "aspect_ratio")
_LENGTHS = ("patch", "arm", "width", "gap", "split", "frame")
_OUTLINES = {"circle": "circular ", "ellipse": "elliptical "}
_COUNTED = {"rings": "ring", "split-ring": "split ring", "dipoles": "parallel dipole", "cross-loop": "cross loop"}


def sides_mm(sides: Iterable[float]) -> str:
    return " × ".join(brief(side, digits=5) for side in sides) + "\N{NO-BREAK SPACE}mm"


def point_mm(point: Iterable[float]) -> str:
    return "(" + ", ".join(fixed(coordinate, 1) for coordinate in point) + ")\N{NO-BREAK SPACE}mm"


def beam_words(beam: AnyBeam | None) -> str:
    if beam is None:
        return "No beam stated"
    if isinstance(beam, PencilBeam):
        return f"Pencil beam toward θ = {brief(beam.theta_deg, '°')}, φ = {brief(beam.phi_deg, '°')}"
    if isinstance(beam, FocusBeam):
        return f"Focus at {point_mm(beam.point_mm)}"
    if isinstance(beam, MultiBeam):
        return counted(len(beam.beams), "pencil beam")
    return {"sector-cosec": "Sector and cosecant-squared beam", "contour": "Contoured beam"}.get(
        beam.kind, "Shaped beam"
    )


def element_words(spec: Spec, *, is_nominal: bool = False) -> str:
    """`is_nominal` names the cell that the design curves show, with its free dimensions at their nominal values."""
    element = spec.element
    if isinstance(element, IdealElement) and element.is_switchable:
        states = (
            f"ideal phase shifters of {counted(element.bits, 'bit')}"
            if element.bits
            else "switchable, with given states"
        )
        return states + ", with fixed offsets" * bool(element.fixed_offsets)
    if element.family == "ideal":
        return "ideal half-wave plates, turned" if element.control == "rotation" else "ideal phase shifters"
    free = {} if is_nominal else vars(element)["free"] or {}
    stated: dict[str, Any] = vars(element) | _left_out_dimensions(spec) | dict.fromkeys(free)
    name: str = element.family
    is_built_in = not isinstance(element, PluginElement)
    if name in _COUNTED and is_built_in:
        name = counted(element.bar_count if isinstance(element, DipolesElement) else stated["count"], _COUNTED[name])
    elif name == "rectangle" and stated["outline"] == "ellipse":
        name = "patch with two axes"
    parts = [_OUTLINES.get(stated.get("outline", ""), "") + name]
    if element.family == "split-ring" and is_built_in:
        parts.append(f"{_numbers(stated['splits'])} split{'s' * (stated['splits'] != 1)}")
        parts += [f"split {_numbers(stated['split_deg'])}°"] if stated["split_deg"] else []
    if element.family == "stub-patch" and is_built_in:
        parts.append(counted(stated["stubs"], "stub"))
    parts += [f"{key} {_numbers(stated[f'{key}_mm'])} mm" for key in _LENGTHS if stated.get(f"{key}_mm")]
    parts += [f"{key.replace('_', ' ')} {_numbers(stated[key])}" for key in _RATIOS if stated.get(key)]
    if isinstance(element, CustomElement):
        parts += [f"{key} {brief(value)}" for key, value in element.dimensions().items() if key not in free]
    if stated.get("sweep", "together") != "together":
        parts.append(f"{stated['sweep']} sweep")
    parts += [f"{key} from {brief(low)} to {brief(high)}" for key, (low, high) in free.items()]
    if element.is_switchable:
        parts += [f"size {brief(stated['size_mm'][0])} mm"] if stated["size_mm"] else []
        parts.append(f"switched by {counted(len(stated['loads']), 'load')}" if stated["loads"] else "switchable")
    if element.control == "rotation":
        parts.append("turned" if is_circular(spec.feed.polarization) else "turned to cancel cross-polarization")
    return ", ".join(parts)


def _left_out_dimensions(spec: Spec) -> dict[str, float]:
    """Return the defaults in use. A half-wave plate's dimensions are sought, and a finding gives them."""
    element = spec.element
    if not isinstance(element, PrintedElement) or (
        element.control == "rotation" and is_circular(spec.feed.polarization)
    ):
        return {}
    cell = cell_setting(element, spec.aperture, spec.feed.polarization, spec.frequency, spec.stack)
    return {key: value for key, value in element.usual_dimensions(cell).items() if getattr(element, key) is None}


def stack_words(spec: Spec) -> str:
    if len(spec.stack) > 2:
        return f"{len(spec.stack)} layers, {brief(sum(layer.thickness_mm for layer in spec.stack), 'mm')} in all"
    return " under ".join(map(_layer_words, spec.stack))


def feed_words(build: Build) -> str:
    feed, channel = build.spec.feed, build.channel
    if feed.model == "plane-wave":
        hand = f"{POLARIZATION_NAMES[channel.source_polarization]} " if is_circular(feed.polarization) else ""
        return f"{hand}plane wave from θ = {brief(feed.theta_deg, '°')}, φ = {brief(feed.phi_deg, '°')}"
    placed = channel.source
    assert isinstance(placed, PlacedFeed)
    if isinstance(feed, CosQFeed) and (along := feed.elliptical_exponents):
        kind = f"cos-q, q = {brief(along[0])} along x and {brief(along[1])} along y"
    elif isinstance(placed.model, CosQ):
        kind = "cos-q, q = " + " and ".join(map(brief, dict.fromkeys((placed.model.q_e, placed.model.q_h))))
    else:
        kind = f"{feed.kind} horn" if isinstance(feed, HornFeed) else "pattern from a file"
    if is_circular(channel.source_polarization):
        kind = f"{POLARIZATION_NAMES[channel.source_polarization]} {kind}"
    gain = fixed(channel.source_gain_dbi[channel.design_index], 1, "dBi")
    return f"{kind}, {gain}, at {point_mm(placed.position_mm)}"


def _layer_words(layer: StackLayer) -> str:
    permittivity, loss_tangent = layer.dielectric
    material = f"εr {brief(permittivity)}, tan δ {brief(loss_tangent)}"
    if layer.material:
        is_overridden = layer.permittivity is not None or layer.loss_tangent is not None
        material = f"{layer.material} ({material})" if is_overridden else layer.material
    return f"{brief(layer.thickness_mm, 'mm')} of {material}"


def _numbers(value: float | tuple[float, ...]) -> str:
    return " / ".join(map(brief, value if isinstance(value, tuple) else (value,)))
