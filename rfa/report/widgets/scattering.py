"""A reflector under a plane wave: the wave and its lobes from the side, and where the power goes."""

import numpy as np

from rfa.analysis.figures import Figures, Scattering, StrayLobe
from rfa.base.arrays import Floats
from rfa.report.widgets.blocks import Bar, Bars, Table
from rfa.report.widgets.chart import Chart, Series, broken_line
from rfa.report.widgets.colours import BLUE, GREY, INK, ORANGE
from rfa.report.widgets.numbers import brief, fixed, percent
from rfa.report.widgets.performance import level
from rfa.report.widgets.scales import Axis
from rfa.report.widgets.side_view import focus_series
from rfa.report.widgets.trust import footnoted, marked


def wave_views(
    aperture_mm: tuple[float, float], specular_uv: Floats, beams_uv: Floats, points_mm: Floats
) -> list[Chart]:
    """Return the view along y and the view along x, which share their scale."""
    length_mm = max(*aperture_mm, *np.abs(points_mm).ravel())
    z = Axis("z, mm", (-0.06 * length_mm, 1.08 * length_mm))
    charts = []
    for axis in (0, 1):
        edges = np.array([[-0.5, 0.0], [0.5, 0.0]]) * aperture_mm[axis]
        arriving, mirrored, beams = (
            _reaches(uv, axis, length_mm) for uv in (-specular_uv[None], specular_uv[None], beams_uv)
        )
        series = (
            Series("Arriving wave", *_columns(edges, arriving), "area", ORANGE),
            *(focus_series(edges, points_mm, axis) or [Series("Beam", *_columns(edges, beams), "area", BLUE)]),
            Series("", *_rays(arriving), "dashed", ORANGE),
            Series("", *_rays(beams), "dashed", BLUE),
            Series("Specular direction", *_rays(mirrored), "dotted", GREY),
            Series("Board", *broken_line([edges]), "thick", INK),
        )
        across = Axis(f"{'xy'[axis]}, mm", (-1.55 * length_mm, 1.55 * length_mm))
        charts.append(Chart(f"Side view, from {('−y', '+x')[axis]}", across, z, series, to_scale=True))
    return charts


def _reaches(uv: Floats, axis: int, length_mm: float) -> Floats:
    rises = np.sqrt(np.maximum(1 - (uv**2).sum(axis=1), 0))
    return length_mm * np.stack([uv[:, axis], rises], axis=-1)


def _columns(edges: Floats, reaches: Floats) -> tuple[Floats, Floats]:
    return broken_line([np.concatenate([edges, edges[::-1] + reach, edges[:1]]) for reach in reaches])


def _rays(reaches: Floats) -> tuple[Floats, Floats]:
    return broken_line([np.stack([np.zeros(2), reach]) for reach in reaches])


def cross_section_bars(at: Figures, scattering: Scattering) -> Bars:
    budget, is_pencil = at.budget, len(at.lobes) == 1
    plate_dbsm = budget.area_dbi + 10 * np.log10(scattering.area_m2)
    terms = {
        "Tilt of the wave": 10 * np.log10(scattering.projected_area_m2 / scattering.area_m2),
        "Tilt of the beam": budget.scan_db,
        "Element loss": budget.element_db,
        "Phase errors" if is_pencil and at.mask is None else "Shaping and phase errors": budget.phase_db,
    }
    terms["Stray waves and coupling"] = at.gain_dbi - plate_dbsm - sum(terms.values())
    running_dbsm = np.cumsum([plate_dbsm, *terms.values()]).tolist()
    foot_dbsm = min(running_dbsm) - max(0.4 * np.ptp(running_dbsm), 0.1)
    steps = [
        Bar(f"{name}, {percent(10 ** (term_db / 10))}", fixed(term_db, 2, "dB", sign=True), before, before + term_db)
        for (name, term_db), before in zip(terms.items(), running_dbsm, strict=False)
    ]
    reached = "Cross-section" if is_pencil else "Peak cross-section"
    bars = [
        Bar("Metal plate, face on", fixed(plate_dbsm, 2, "dBsm"), foot_dbsm, plate_dbsm, total=True),
        *steps,
        Bar(reached, fixed(at.gain_dbi, 2, "dBsm"), foot_dbsm, at.gain_dbi, total=True),
    ]
    caption = (
        "The plate has the cells' area, and with the two tilts it is the ideal. The patterns hold "
        f"{percent(at.radiated_fraction / scattering.projected_area_m2)} of the power that falls on the cells."
    )
    return Bars(f"Budget at {brief(at.ghz, 'GHz')}", bars, caption)


def stray_lobes_table(ghz: float, scattering: Scattering) -> Table:
    rows = [_lobe_row("Specular direction", scattering.specular)]
    rows += [_lobe_row(f"Stray lobe {number}", lobe) for number, lobe in enumerate(scattering.stray_lobes, start=1)]
    caption = "Both polarizations together. A stray lobe is a peak that stands 6 dB above the beam's own sidelobes."
    if not scattering.stray_lobes:
        caption += " There is none within 40 dB of the beam."
    headings = ["Where", "θ, °", "φ, °", "Cross-section, dBsm", "From the beam, dB"]
    return Table(
        f"Specular and stray lobes at {brief(ghz, 'GHz')}", headings, rows, footnoted(caption, rows), wide=False
    )


def _lobe_row(name: str, lobe: StrayLobe) -> list[str]:
    rcs_dbsm, level_db = (lobe.rcs_dbsm, lobe.level_db) if level(lobe.level_db) is not None else (None, None)
    return [name, *(fixed(value, 1) for value in (lobe.theta_deg, lobe.phi_deg, rcs_dbsm)), marked(level_db, 1)]
