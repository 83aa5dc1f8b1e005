"""From a spec and its board to the model that `rfa export` draws."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.polarization import jones
from rfa.antenna.sources.feed import ludwig_vectors
from rfa.antenna.sources.plane_wave import PlaneWaveSource
from rfa.cell.design import CellDesign, Stack
from rfa.elements.bridges import bridges
from rfa.elements.lattice import Lattice
from rfa.elements.loads import loads_of
from rfa.elements.shapes import Shape
from rfa.elements.sizes import smallest_feature_mm
from rfa.formats.solvers.model import AntennaModel, CellShape, Dielectric, Feed, Foil, PlacedLoad, PlaneWave, Stackup
from rfa.formats.solvers.regions import pierced
from rfa.layout.board import Geometry
from rfa.layout.cells import Layout
from rfa.layout.copper import Placed
from rfa.layout.layers import disc
from rfa.layout.paths import has_area, trace_island
from rfa.spec.copper import hangs
from rfa.spec.laminates import full_name
from rfa.spec.models.spec import Spec

_CUTS_DEG = (0.0, 45.0, 90.0, 135.0)


def stackup(spec: Spec, stack: Stack) -> Stackup:
    depths_mm = list(accumulate((layer.thickness_mm for layer in reversed(stack.layers)), initial=0.0))
    faces_mm = [round(-depth_mm, 9) + 0.0 for depth_mm in reversed(depths_mm)]  # from the ground up to 0
    names = [(f"dielectric_{number}", layer.material) for number, layer in enumerate(spec.stack, start=1)]
    names += [("solder_mask", None)] * stack.has_mask
    dielectrics = tuple(
        Dielectric(name, full_name(material) if material else "", bottom, top, layer.permittivity, layer.loss_tangent)
        for (name, material), layer, bottom, top in zip(names, stack.layers, faces_mm[:-1], faces_mm[1:], strict=True)
    )
    levels = []
    for level, under in enumerate(stack.copper_on):
        roughness_um = stack.foil.levels[level].bonded.roughness_um if stack.foil else 0.0
        name = f"L{len(stack.copper_on) - level}"
        levels.append(Foil(name, faces_mm[under + 1], hangs(spec.stack, under), roughness_um))
    ground = Foil("ground", faces_mm[0], True, stack.foil.ground.roughness_um if stack.foil else 0.0)
    thickness_mm = spec.fabrication.copper_thickness_mm
    return Stackup(dielectrics, tuple(levels), ground, thickness_mm, stack.conductivity_s_per_m)


def antenna_model(
    spec: Spec, design: CellDesign, geometry: Geometry, layout: Layout, channels: Sequence[tuple[str, Channel]]
) -> AntennaModel:
    """`channels` has each of the spec's under its name, which is empty in a spec without `[[channels]]`."""
    board = geometry.board
    assert board is not None
    laminate, ground = [], []
    clearance_mm = spec.fabrication.hole_clearance_mm
    for tile in board.tiles:
        laminate += pierced(tile.outline, [disc(hole.x_mm, hole.y_mm, hole.diameter_mm) for hole in tile.holes])
        if has_area(tile.ground):
            cleared = [disc(hole.x_mm, hole.y_mm, hole.diameter_mm + 2 * clearance_mm) for hole in tile.holes]
            ground += pierced(tile.ground, cleared)
    return AntennaModel(
        name=spec.name,
        stackup=stackup(spec, design.stack),
        laminate=tuple(laminate),
        ground=tuple(ground),
        copper=tuple(board.copper.placed()),
        loads=tuple(_board_loads(design, layout)) if spec.element.is_switchable else (),
        sources=tuple(_source(name, channel) for name, channel in channels),
        feature_mm=min(filter(None, (geometry.smallest_track_mm, geometry.smallest_gap_mm)), default=1.0),
        cuts_deg=tuple(sorted({*_CUTS_DEG, float(getattr(spec.beam, "phi_deg", 0.0)) % 180})),
    )


def cell_shape(values: Sequence[float], shape: Shape, lattice: Lattice) -> CellShape:
    copper = tuple(Placed(trace_island(trace), 0, 0, trace.level, 0) for trace in shape)
    loads = tuple(map(PlacedLoad, bridges(shape))) if loads_of(shape) else ()
    return CellShape(tuple(values), copper, loads, smallest_feature_mm(shape, lattice))


def _board_loads(design: CellDesign, layout: Layout) -> Iterator[PlacedLoad]:
    for values, (x_mm, y_mm) in zip(layout.size_mm.tolist(), layout.sites.xy_mm.tolist(), strict=True):
        if loads_of(shape := design.family.shape(tuple(values))):
            yield from (PlacedLoad(bridge, x_mm, y_mm) for bridge in bridges(shape))


def _source(channel_name: str, channel: Channel) -> Feed | PlaneWave:
    name = ", ".join(filter(None, (channel_name, f"{channel.source_polarization} polarization")))
    source, band = channel.source, (tuple(channel.ghz.tolist()), channel.design_ghz)
    leaving = jones(channel.polarization_out)
    if isinstance(source, PlaneWaveSource):
        axes = ludwig_vectors(np.array([source.theta_rad]), np.array([source.phi_rad]))[0]
        direction = np.append(source.specular_uv, -math.cos(source.theta_rad))
        return PlaneWave(name, *band, direction, axes, jones(channel.polarization_in), leaving)
    assert isinstance(source, PlacedFeed)
    axes, drive = source.mounted(channel.polarization_in)
    body = source.size_mm, source.is_round
    return Feed(name, *band, source.model, source.position_mm, axes, drive, *body, source.loss_db, leaving)
