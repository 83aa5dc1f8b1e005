"""A design curve, a mask over its pattern, and predictions beside independent references."""

import matplotlib.pyplot as plt
import numpy as np

import rfa
from docs.draw.canvas import BLUE, GREEN, GREY, INK, ORANGE, ROOT, save_svg

SPECS, REFERENCE = ROOT / "specs", ROOT / "tests" / "reference"
# The cells of tests/reference, which are also the prototypes'.
CELLS = {
    "patch": ({"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}, {}),
    "ring-patch": (
        {"thickness_mm": 3.175, "permittivity": 2.17, "loss_tangent": 0.0009},
        {"width_mm": 0.9, "gap_mm": 0.5},
    ),
}
SIZES_MM = np.linspace(3.0, 11.5, 69)


def _table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def _phase_deg(family, ghz):
    """Return the phase at `SIZES_MM` and normal incidence, unwrapped."""
    layer, keys = CELLS[family]
    cell = {"aperture": {"period_mm": 12.0}, "stack": [layer], "element": {"family": family} | keys}
    solved = rfa.solve_cell(cell | {"frequency": {"design_ghz": ghz}}, SIZES_MM, jobs=1)
    return np.degrees(np.unwrap(np.angle(solved.reflection[:, 0, 0])))


def design_curve():
    figure, row = plt.subplots(1, 2, figsize=(8.0, 3.2), sharey=True)
    for axes, (family, (layer, _)) in zip(row, CELLS.items(), strict=True):
        for ghz, colour in ((9.0, ORANGE), (10.0, INK), (11.0, BLUE)):
            axes.plot(SIZES_MM, _phase_deg(family, ghz), color=colour, label=f"{ghz:g} GHz")
        title = f"{family} on {layer['thickness_mm']} mm, εr {layer['permittivity']}"
        axes.set(title=title, xlabel="size, mm", yticks=range(-450, 181, 90))
        axes.grid(alpha=0.3)
    row[0].set_ylabel("reflection phase, degrees")
    row[0].legend(loc="lower left")
    save_svg(figure, "design-curve")


def mask():
    result = rfa.design(SPECS / "sector-cosec-805.toml", jobs=1)
    points = _table(SPECS / "masks" / "sector-cosec-805.csv")
    peak_dbi = _gain_dbi(result, points["u"], points["v"]).max()
    nearest_u = points["u"][np.abs(points["u"] - 0.2).argmin()]
    cuts = {
        "u": ("elevation, at v = 0", points["v"] == 0, lambda u: (u, 0 * u)),
        "v": (f"azimuth, at u = {nearest_u:g}", points["u"] == nearest_u, lambda v: (0 * v + nearest_u, v)),
    }
    figure, row = plt.subplots(1, 2, figsize=(8.0, 3.2), sharey=True)
    for axes, (axis, (title, on_cut, direction)) in zip(row, cuts.items(), strict=True):
        bounds, along = np.sort(points[on_cut], order=axis), np.linspace(-0.96, 0.96, 385)
        axes.plot(along, _gain_dbi(result, *direction(along)) - peak_dbi, color=INK, linewidth=1, label="pattern")
        axes.plot(bounds[axis], bounds["upper_db"], "v", color=ORANGE, markersize=3, label="upper_db")
        axes.plot(bounds[axis], bounds["lower_db"], "^", color=BLUE, markersize=3, label="lower_db")
        axes.set(title=title, xlabel=axis, ylim=(-35, 2))
    row[0].set_ylabel("level from the peak, dB")
    row[0].legend(loc="upper left")
    save_svg(figure, "mask")


def _gain_dbi(result, u, v):
    theta_deg, phi_deg = np.degrees(np.arcsin(np.minimum(np.hypot(u, v), 1))), np.degrees(np.arctan2(v, u))
    return 20 * np.log10(np.abs(result.pattern(theta_deg, phi_deg).co))


def reference():
    figure, (cells, board) = plt.subplots(1, 2, figsize=(8.6, 3.4), width_ratios=(2, 3))
    for family, colour in zip(CELLS, (BLUE, GREEN), strict=True):
        phase_deg, rows = _phase_deg(family, 10.0), _table(REFERENCE / f"{family}.csv")
        rows = rows[(rows["ghz"] == 10) & (rows["theta_deg"] == 0)]
        turns = np.round((np.interp(rows["size_mm"], SIZES_MM, phase_deg) - rows["xx_deg"]) / 360)
        cells.plot(SIZES_MM, phase_deg, color=colour, label=family)
        (dots,) = cells.plot(rows["size_mm"], rows["xx_deg"] + 360 * turns, "o", color=INK, markersize=3.5)
    dots.set_label("reference")
    cells.set(title="Two cells at 10 GHz", xlabel="size, mm", ylabel="reflection phase, degrees")
    cells.legend(loc="lower left")

    folder = REFERENCE / "boards" / "steered-h"
    for model, colour in (("periodic", ORANGE), ("whole-board", BLUE)):
        cut = rfa.analyse(folder / "spec.json", overrides={"analysis.model": model}, jobs=1).cut(phi_deg=90)
        board.plot(cut.theta_deg, cut.co_dbi, color=colour, linewidth=1.2, label=model)
    rows = _table(folder / "cut.csv")[::2]
    board.plot(rows["theta_deg"], rows["co_dbi"], "o", color=INK, markersize=2, label="reference")
    board.set(title="320 patches, beam at 55° in the H plane", xlabel="θ, degrees", ylabel="gain, dBi")
    board.set(xlim=(-80, 80), ylim=(-15, 27))
    board.grid(color=GREY, alpha=0.2)
    board.legend(loc="upper left")
    save_svg(figure, "reference")
