"""The `export` stage: the fabrication files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rfa.antenna.channel import Illumination
from rfa.antenna.illumination import PlacedFeed
from rfa.base.diagnostics import Diagnostic
from rfa.base.progress import advance
from rfa.cell.design import CellDesign
from rfa.formats.fabrication.feed_table import FeedMount
from rfa.layout.board import Geometry
from rfa.layout.order import Order, stack_plies
from rfa.resolve.board_plan import process_rules
from rfa.resolve.cell_design import CELL_KEYS, cell_design
from rfa.resolve.footprints import footprints
from rfa.spec.laminates import full_name
from rfa.spec.models.spec import Spec
from rfa.stages.stage import Stage


@dataclass(frozen=True)
class Export:
    files: dict[str, bytes]  # by their path in the output folder; none for ideal phase shifters
    diagnostics: tuple[Diagnostic, ...] = ()


def run(spec: Spec, files: Mapping[str, bytes], geometry: Geometry, illumination: Illumination | None = None) -> Export:
    return exported(spec, files, geometry, feed_mounts(spec, illumination) if illumination else [])


def feed_mounts(spec: Spec, illumination: Illumination, channel_name: str = "") -> list[FeedMount]:
    """Return the channel's feed, or nothing for a plane wave."""
    first = illumination.channels[0]
    if not isinstance(first.source, PlacedFeed):
        return []
    mount = FeedMount(
        channel=channel_name,
        feed=first.source,
        polarizations=tuple(channel.polarization_in for channel in illumination.channels),
        own_polarization=first.source_polarization,
        ghz=first.design_ghz,
        aperture_mm=max(spec.aperture.sides_mm),
        position_tolerance_mm=spec.tolerance.feed_position_mm,
        aim_tolerance_deg=spec.tolerance.feed_aim_deg,
    )
    return [mount]


def exported(spec: Spec, files: Mapping[str, bytes], geometry: Geometry, mounts: Sequence[FeedMount]) -> Export:
    design, board = cell_design(spec, files), geometry.board
    if design is None or board is None:
        return Export({})
    from rfa.formats.fabrication.package import Choices, MaskChoice, feed_drawings, tile_package  # it brings ezdxf

    table, mask = spec.fabrication, spec.fabrication.etch_mask
    mask_choice = MaskChoice(mask.format, mask.polarity == "positive", mask.mirrored) if mask else None
    choices = Choices(table.dxf_version, table.gdsii, mask_choice)
    order = board_order(spec, design, geometry)
    drawings = feed_drawings(order, board, mounts)
    written: dict[str, bytes] = {}
    for index in range(len(board.tiles)):
        package = tile_package(order, board, index, choices, drawings)
        written |= {f"fab/{name}": data for name, data in package.items()}
        advance("writing boards", index + 1, len(board.tiles))
    return Export(written)


def board_order(spec: Spec, design: CellDesign, geometry: Geometry) -> Order:
    table, stack = spec.fabrication, design.stack
    materials = tuple(full_name(layer.material) if layer.material else None for layer in spec.stack)
    return Order(
        name=spec.name,
        plies=stack_plies(stack, materials),
        copper_thickness_mm=table.copper_thickness_mm,
        finish=table.finish,
        rules=process_rules(table),
        tolerance_mm=table.tolerance_mm,
        etch_compensation_mm=table.etch_compensation_mm,
        smallest_track_mm=geometry.smallest_track_mm,
        smallest_gap_mm=geometry.smallest_gap_mm,
        note=table.note,
        solder_mask=stack.layers[-1] if stack.has_mask else None,
        roughness_um=getattr(spec.element, "roughness_um", None),
        is_switchable=spec.element.is_switchable,
        footprints=footprints(spec, design),
    )


_FEED_TOLERANCES = ("tolerance.feed_position_mm", "tolerance.feed_aim_deg")
STAGE = Stage((*CELL_KEYS, *_FEED_TOLERANCES, "aperture", "name", "fabrication"), run)
