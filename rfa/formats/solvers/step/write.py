"""The antenna, or each shape of its unit cell, as a STEP file: a part for each layer and each feed."""

from collections.abc import Sequence

import numpy as np

from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import LIGHT_MM_GHZ
from rfa.base.progress import advance
from rfa.formats.solvers.model import AntennaModel, CellModel, Feed, Foil, Stackup
from rfa.formats.solvers.regions import Loop, Oval, Rectangle, Region, by_foil, region
from rfa.formats.solvers.step.assembly import Assembly
from rfa.formats.solvers.step.solids import Section, prism, solid
from rfa.formats.solvers.unit_cell import footprint, within_cell
from rfa.layout.copper import Placed

_COPPER, _LAMINATE, _FEED = (0.8, 0.5, 0.25), (0.88, 0.86, 0.76), (0.7, 0.72, 0.75)
_WALL_WAVELENGTHS = 1 / 30  # of a horn: the spec gives only its inside
_PLATE_WAVELENGTHS = 1 / 10  # the thickness of the plate that stands for any other feed


def antenna_files(model: AntennaModel) -> dict[str, bytes]:
    assembly = Assembly(model.name)
    _add_board(assembly, model.stackup, model.laminate, model.ground, model.copper)
    feeds = [source for source in model.sources if isinstance(source, Feed)]
    places: dict[tuple[float, ...], list[Feed]] = {}
    for feed in feeds:
        places.setdefault((*feed.position_mm, *feed.axes[2]), []).append(feed)
    for number, sharing in enumerate(places.values(), start=1):
        _add_feed(assembly, "feed" if len(places) == 1 else f"feed_{number}", sharing)
    return {"antenna.step": assembly.finish()}


def cell_files(model: CellModel) -> dict[str, bytes]:
    files, plate = {}, [footprint(model.lattice)]
    for shape in model.shapes:
        assembly = Assembly(f"{model.name} {model.label(shape)}")
        _add_board(assembly, model.stackup, plate, plate, within_cell(shape, model.lattice).copper)
        files[f"{model.label(shape)}.step"] = assembly.finish()
    return files


def _add_board(
    assembly: Assembly, stackup: Stackup, laminate: Sequence[Placed], ground: Sequence[Placed], copper: Sequence[Placed]
) -> None:
    for foil, islands in by_foil(stackup, copper):
        _add_foil(assembly, f"copper_{foil.name}", foil, stackup.copper_thickness_mm, islands)
    for layer in reversed(stackup.dielectrics):
        if not layer.is_air:
            solids = [
                prism(assembly.entities, layer.name, region(each), layer.bottom_mm, layer.top_mm) for each in laminate
            ]
            facts = f"permittivity {layer.permittivity:g}, loss tangent {layer.loss_tangent:g}"
            assembly.add_part(layer.name, ", ".join(filter(None, (layer.material, facts))), solids, _LAMINATE)
    _add_foil(assembly, "ground", stackup.ground, stackup.copper_thickness_mm, ground)


def _add_foil(assembly: Assembly, name: str, foil: Foil, thickness_mm: float, islands: Sequence[Placed]) -> None:
    bottom_mm = foil.z_mm - thickness_mm if foil.hangs else foil.z_mm
    solids = []
    for number, placed in enumerate(islands, start=1):
        solids.append(prism(assembly.entities, f"{name}_{number}", region(placed), bottom_mm, bottom_mm + thickness_mm))
        advance("drawing copper", number, len(islands))
    assembly.add_part(name, f"copper, {thickness_mm * 1000:g} um", solids, _COPPER)


def _add_feed(assembly: Assembly, name: str, sharing: Sequence[Feed]) -> None:
    """The part's own z is the boresight, and its x is the feed's."""
    feed = sharing[0]
    wavelength_mm = LIGHT_MM_GHZ / feed.design_ghz
    if isinstance(feed.model, Horn):
        sections = _horn_sections(feed.model, bool(np.abs(feed.drive[0]) < 0.5), _WALL_WAVELENGTHS * wavelength_mm)
        kind = f"{feed.model.kind} horn"
    else:
        mouth = Region(_outline(feed.mouth_mm, feed.is_round))
        sections, kind = [(-_PLATE_WAVELENGTHS * wavelength_mm, mouth), (0.0, mouth)], "the feed's mouth"
    place = assembly.entities.placement(feed.position_mm.tolist(), feed.axes[2].tolist(), feed.axes[0].tolist())
    description = f"{kind}: {'; '.join(each.name for each in sharing)}"
    assembly.add_part(name, description, [solid(assembly.entities, name, sections)], _FEED, place)


def _horn_sections(horn: Horn, is_along_y: bool, wall_mm: float) -> list[Section]:
    """Return a length of guide, the throat and the mouth. The E plane lies along the polarization."""

    def ring(sides_mm: tuple[float, float]) -> Region:
        x_mm, y_mm = sides_mm if is_along_y else sides_mm[::-1]
        is_round = horn.kind != "pyramidal"
        return Region(_outline((x_mm + 2 * wall_mm, y_mm + 2 * wall_mm), is_round), (_outline((x_mm, y_mm), is_round),))

    throat = ring(horn.throat_mm)
    return [(-horn.length_mm - horn.throat_mm[0], throat), (-horn.length_mm, throat), (0.0, ring(horn.mouth_mm))]


def _outline(sides_mm: tuple[float, float], is_round: bool) -> Loop:
    x_mm, y_mm = sides_mm[0] / 2, sides_mm[1] / 2
    return Oval((0.0, 0.0), x_mm, x_mm) if is_round else Rectangle(-x_mm, -y_mm, x_mm, y_mm)
