"""The targets of the beams whose masks rfa draws itself, from their tables in the spec."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from rfa.base.codes import beams as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.masks.geojson import read_areas
from rfa.spec.models.beam import ContourBeam, MultiBeam, PencilBeam, SectorCosecBeam
from rfa.synthesis import contour
from rfa.synthesis.beam_shapes import pencil_template, sector_cosec_template
from rfa.synthesis.earth import Area, Mount, View
from rfa.synthesis.resolution import Resolution
from rfa.synthesis.sphere import direction_uv, lifted
from rfa.synthesis.target import Target
from rfa.synthesis.template import Template, judged_mask, optimised_mask, rings, widened

Drawn = tuple[Target, tuple[Diagnostic, ...]]


def drawn_target(
    beam: PencilBeam | MultiBeam | SectorCosecBeam | ContourBeam,
    resolution: Resolution,
    files: Mapping[str, bytes],
    key: str,
) -> Drawn:
    if isinstance(beam, ContourBeam):
        return _contour(beam, resolution, files, key)
    if isinstance(beam, SectorCosecBeam):
        return _sector_cosec(beam, resolution), ()
    return _pencils(beam, resolution, key)


def _sampled(kind: str, template: Template, resolution: Resolution) -> Target:
    mask, judged = optimised_mask(template, resolution), judged_mask(template, resolution)
    return Target(kind, template.spots[:, :2].copy(), mask, judged, rings(template.coverage))


def _radians(angle_deg: float | None) -> float | None:
    return None if angle_deg is None else float(np.radians(angle_deg))


def _pencils(beam: PencilBeam | MultiBeam, resolution: Resolution, key: str) -> Drawn:
    if isinstance(beam, MultiBeam):
        lobes = [(lobe.theta_deg, lobe.phi_deg, lobe.level_db) for lobe in beam.beams]
    else:
        lobes = [(beam.theta_deg, beam.phi_deg, 0.0)]
    spots = np.array([[*direction_uv(*np.radians([theta, phi])), level_db] for theta, phi, level_db in lobes])
    nulls = [
        (direction_uv(*np.radians([null.theta_deg, null.phi_deg])), np.radians(null.radius_deg), null.level_db)
        for null in beam.nulls
    ]
    template = pencil_template(
        resolution, spots, sidelobe_db=beam.sidelobe_db, main_lobe_rad=_radians(beam.main_lobe_deg), nulls=nulls
    )
    warnings = []
    apart = np.linalg.norm((spots[:, None, :2] - spots[:, :2]) / resolution.beamwidth, axis=-1)
    for first, second in np.argwhere(np.triu(apart < 1, k=1))[:1]:
        message = (
            f"the aperture is too small to tell beams {first + 1} and {second + 1} apart: "
            f"there are {apart[first, second]:.2f} beamwidths between them"
        )
        hint = "enlarge the aperture, or accept one wider beam"
        warnings.append(codes.APERTURE_TOO_SMALL(message, hint, key=f"{key}.beams.{second}"))
    return _sampled(beam.kind, template, resolution), tuple(warnings)


def _sector_cosec(beam: SectorCosecBeam, resolution: Resolution) -> Target:
    template = sector_cosec_template(
        resolution,
        elevation_rad=(np.radians(beam.elevation_deg[0]), np.radians(beam.elevation_deg[1])),
        sector_rad=np.radians(beam.sector_deg),
        phi_rad=np.radians(beam.phi_deg),
        ripple_db=beam.ripple_db,
        sidelobe_db=beam.sidelobe_db,
        transition_rad=_radians(beam.transition_deg),
    )
    return _sampled(beam.kind, template, resolution)


def _areas(beam: ContourBeam, files: Mapping[str, bytes]) -> tuple[Area, ...]:
    if beam.file is None:
        return ((np.array(beam.polygon_deg, dtype=float),),)
    return read_areas(files[beam.file], beam.file, beam.feature)


def _contour(beam: ContourBeam, resolution: Resolution, files: Mapping[str, bytes], key: str) -> Drawn:
    view = View(beam.longitude_deg, beam.latitude_deg, beam.altitude_km)
    footprint = contour.footprint(_areas(beam, files), view, all_islands=beam.islands == "all", key=key)
    north_rad = float(np.radians(beam.north_deg))
    to_board = contour.mounting(direction_uv(*np.radians([beam.theta_deg, beam.phi_deg])), north_rad)
    served = shapely.buffer(footprint.region, np.sin(np.radians(beam.pointing_error_deg)))
    if (lifted(shapely.get_coordinates(served)) @ to_board[2]).min() <= 0:
        message = f"with its middle at theta_deg = {beam.theta_deg:g}, the coverage reaches beyond the board's horizon"
        raise RfaError(codes.BEYOND_HORIZON(message, "turn the board toward the coverage", key=f"{key}.theta_deg"))

    coverage = contour.turned(served, to_board)
    if beam.transition_deg is None:
        skirt = widened(coverage, resolution.fall(beam.sidelobe_db))
    else:
        skirt = contour.turned(shapely.buffer(served, np.sin(np.radians(beam.transition_deg))), to_board)
    north = to_board[:2, 1]
    target = replace(
        _sampled(beam.kind, Template(skirt, beam.sidelobe_db, coverage, beam.ripple_db), resolution),
        outline_uv=rings(contour.turned(footprint.region, to_board)),
        graticule=contour.graticule(footprint, to_board),
        north_rad=float(np.arctan2(north[1], north[0])),
        mount=Mount(view, to_board @ footprint.centring),
    )
    warnings = list(footprint.diagnostics)
    across = (np.ptp(shapely.get_coordinates(coverage), axis=0) / resolution.effective_beamwidth).max()
    if across < 1:
        message = f"the aperture is too small to follow the outline, which is {across:.2f} beamwidths across"
        hint = "a pencil beam serves as well; a contour takes shape from about three beamwidths"
        warnings.append(codes.APERTURE_TOO_SMALL(message, hint, key=key))
    return target, tuple(warnings)
