"""The frame, the lattices and a stack, each from a spec that rfa has read."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, Polygon, Rectangle

import rfa
from docs.draw.canvas import BLUE, COPPER, GREY, INK, LAMINATE, ORANGE, arrow, bare, key, save_svg

SPEC = {
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [11, 11], "period_mm": 14.0},
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38}],
    "element": {"family": "patch"},
    "feed": {"q": 6.0, "position_mm": [-75.0, 0.0, 125.0]},
    "beam": {"theta_deg": 42.0, "phi_deg": 35.0},
}
_ON_PAGE = np.array([[0.97, -0.14], [0.42, 0.4], [0.0, 1.0]])  # where x, y and z point


def frame():
    spec, result = rfa.load_spec(SPEC), rfa.design(SPEC, jobs=1)
    figure, axes = plt.subplots(figsize=(7.0, 4.4))
    bare(axes)
    square = np.array([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]])
    axes.add_patch(Polygon(160 * square @ _ON_PAGE, facecolor=LAMINATE, edgecolor=GREY))
    for x_mm, y_mm, size_mm in zip(result.layout.x_mm, result.layout.y_mm, result.layout.size_mm, strict=True):
        axes.add_patch(Polygon((size_mm * square + [x_mm, y_mm, 0]) @ _ON_PAGE, facecolor=COPPER, alpha=0.45))
    for name, end in zip("xyz", np.diag([120, 125, 150]) @ _ON_PAGE, strict=True):
        arrow(axes, (0, 0), end)
        axes.text(*end * 1.05, name, style="italic", ha="center", va="center")
    _draw_beam(axes, *np.radians([spec.beam.theta_deg, spec.beam.phi_deg]))
    _draw_feed(axes, np.array(spec.feed.position_mm), np.array([*result.summary["feed"]["aim_mm"], 0]))
    axes.text(-125, -48, "z = 0 is the top face of the stack", color=INK)
    axes.set(xlim=(-135, 165), ylim=(-52, 165))
    save_svg(figure, "frame")


def _direction(theta_rad, phi_rad):
    theta_rad, phi_rad = np.broadcast_arrays(theta_rad, phi_rad)
    return np.stack([np.sin(theta_rad) * np.cos(phi_rad), np.sin(theta_rad) * np.sin(phi_rad), np.cos(theta_rad)], -1)


def _draw_beam(axes, theta_rad, phi_rad):
    tip = 165 * _direction(theta_rad, phi_rad)
    arrow(axes, (0, 0), tip @ _ON_PAGE, BLUE, width=2)
    axes.text(*tip @ _ON_PAGE + (3, 2), "beam", color=BLUE)
    axes.plot(*(np.array([tip, tip * (1, 1, 0), (0, 0, 0)]) @ _ON_PAGE).T, "--", color=BLUE, linewidth=0.8)
    theta_arc = 85 * _direction(np.linspace(0, theta_rad, 20), phi_rad) @ _ON_PAGE
    phi_arc = 98 * _direction(np.pi / 2, np.linspace(0, phi_rad, 20)) @ _ON_PAGE
    for arc, name, shift in ((theta_arc, "theta_deg", (6, 9)), (phi_arc, "phi_deg", (19, -2))):
        axes.plot(*arc.T, color=BLUE, linewidth=1)
        arrow(axes, arc[-2], arc[-1], BLUE)
        key(axes, arc[10] + shift, name, color=BLUE)


def _draw_feed(axes, position_mm, aim_mm):
    place, aim = position_mm @ _ON_PAGE, aim_mm @ _ON_PAGE
    along = (aim - place) / np.linalg.norm(aim - place)
    across = np.array([-along[1], along[0]])
    horn = [place + 10 * across, place - 10 * across, place - 22 * along - 3 * across, place - 22 * along + 3 * across]
    axes.add_patch(Polygon(horn, facecolor="white", edgecolor=ORANGE))
    arrow(axes, place, aim, ORANGE, width=1.5)
    axes.plot(*np.array([place, position_mm * (1, 1, 0) @ _ON_PAGE]).T, "--", color=ORANGE, linewidth=0.8)
    axes.plot(*np.array([place, aim]).T, "o", color=ORANGE, markersize=4)
    key(axes, place + np.array([12, 6]), "position_mm", color=ORANGE, ha="left")
    key(axes, aim + np.array([-17, -7]), "aim_mm", color=ORANGE, bbox={"color": "white", "pad": 1})


def optics():
    feed = {"f_over_d": 0.8, "offset_deg": 30.0, "edge_taper_db": 10.0}
    summary = rfa.design(SPEC | {"feed": feed, "element": {"family": "ideal"}, "stack": []}, jobs=1).summary
    half_mm, place = summary["aperture"]["size_mm"][0] / 2, np.array(summary["feed"]["phase_centre_mm"])[[0, 2]]
    figure, axes = plt.subplots(figsize=(5.6, 3.0))
    bare(axes)
    axes.add_patch(Polygon([place, (-half_mm, 0), (half_mm, 0)], facecolor=ORANGE, alpha=0.1))
    axes.add_patch(Rectangle((-half_mm, -3), 2 * half_mm, 3, color=COPPER))
    axes.plot(*place, "o", color=ORANGE)
    axes.text(place[0], place[1] + 6, "phase centre", color=ORANGE, ha="center")
    arrow(axes, (0, 0), place, ORANGE, "<|-|>")
    axes.text(*place / 2 - (10, 5), "F", color=ORANGE, style="italic")
    arrow(axes, (-half_mm, -10), (half_mm, -10), style="<|-|>")
    axes.text(0, -20, "D", style="italic", ha="center")
    for name, end in (("x", (half_mm + 25, 0)), ("z", (0, 115))):
        arrow(axes, (0, 0), end)
        axes.text(*np.multiply(end, 1.04), name, style="italic", ha="center", va="center")
    arrow(axes, (0, 0), place * (-1, 1), BLUE, width=1.5)
    axes.text(*place * (-1, 1) + (3, 0), "specular direction", color=BLUE)
    arc = 75 * _direction(np.radians(np.linspace(0, feed["offset_deg"], 20)), np.pi)[:, [0, 2]]
    axes.plot(*arc.T, color=ORANGE, linewidth=1)
    key(axes, (-23, 82), "offset_deg", color=ORANGE)
    axes.set(xlim=(-100, 140), ylim=(-24, 125))
    save_svg(figure, "optics")


def lattices():
    apertures = {
        "cells = [6, 5]": {"cells": [6, 5]},
        'cells = [6, 5]\nlattice = "triangular"': {"cells": [6, 5], "lattice": "triangular"},
        'size_mm = 100\nshape = "ellipse"': {"size_mm": 100.0, "shape": "ellipse"},
    }
    figure, row = plt.subplots(1, 3, figsize=(8.0, 3.5))
    for axes, (title, aperture) in zip(row, apertures.items(), strict=True):
        ideal = {"aperture": aperture | {"period_mm": 14.0}, "element": {"family": "ideal"}, "stack": []}
        result = rfa.design(SPEC | ideal, jobs=1)
        pitch_mm = np.array(result.summary["aperture"]["period_mm"])
        centres_mm = np.column_stack([result.layout.x_mm, result.layout.y_mm])
        for centre in centres_mm:
            axes.add_patch(Rectangle(centre - pitch_mm / 2, *pitch_mm, facecolor=LAMINATE, edgecolor=GREY, lw=0.5))
            axes.add_patch(Circle(centre, 3.5, color=COPPER))
        if "size_mm" in aperture:
            axes.add_patch(Circle((0, 0), aperture["size_mm"] / 2, fill=False, edgecolor=BLUE, linestyle="--"))
        else:
            below = centres_mm[0] - (0, 11)
            arrow(axes, below, below + np.array([pitch_mm[0], 0]), BLUE, "<|-|>")
            key(axes, below + np.array([pitch_mm[0] + 2, 0]), "period_mm", color=BLUE, ha="left")
        axes.plot(0, 0, "+", color=INK, markersize=9)
        axes.set_title(title, family="monospace", size=9)
        axes.set(xlim=(-53, 53), ylim=(-53, 53))
        bare(axes)
    save_svg(figure, "lattices")


def stack():
    layers = [("RO4003C", 0.813), ("RO4450F", 0.204), ("RO4003C", 0.508)]
    element = {"family": "stacked-patch", "ratios": [1.0, 0.7], "layers": [1, 3]}
    tables = [{"material": material, "thickness_mm": thickness_mm} for material, thickness_mm in layers]
    spec = rfa.load_spec(SPEC | {"stack": tables, "element": element})
    tops_mm = np.cumsum([layer.thickness_mm for layer in spec.stack])
    figure, axes = plt.subplots(figsize=(8.0, 2.9))
    axes.axis("off")
    for index, (layer, top_mm) in enumerate(zip(spec.stack, tops_mm, strict=True)):
        bottom_mm = top_mm - layer.thickness_mm
        colour = "#e2e8dc" if index == 1 else LAMINATE
        axes.add_patch(Rectangle((0, bottom_mm), 10, layer.thickness_mm, facecolor=colour, edgecolor=GREY, lw=0.5))
        key(axes, (-0.3, (bottom_mm + top_mm) / 2), f"stack.{index}: {layer.material}", ha="right")
    names = ("L2, In1_Cu.gbr", "L1, F_Cu.gbr")
    for number, ratio, name in zip(spec.element.layers, spec.element.ratios, names, strict=True):
        axes.add_patch(Rectangle((5 - 3.5 * ratio, tops_mm[number - 1]), 7 * ratio, 0.07, color=COPPER))
        axes.text(10.3, tops_mm[number - 1], f"on layer {number}: {name}", va="center", size=9)
    axes.add_patch(Rectangle((0, -0.07), 10, 0.07, color=COPPER))
    axes.text(10.3, -0.03, "ground: L3, B_Cu.gbr", va="center", size=9)
    port_mm = tops_mm[-1] + 0.8
    axes.plot([0, 10], [port_mm, port_mm], "--", color=BLUE, linewidth=1)
    axes.text(10.3, port_mm, "the port of an imported table", va="center", size=9, color=BLUE)
    arrow(axes, (1, tops_mm[-1]), (1, port_mm), BLUE, "<|-|>")
    key(axes, (1.2, port_mm - 0.35), "reference_height_mm", color=BLUE, ha="left")
    axes.text(-0.3, tops_mm[-1] + 0.03, "z = 0", ha="right", va="center", size=9)
    axes.set(xlim=(-4.5, 16), ylim=(-0.25, port_mm + 0.2))
    save_svg(figure, "stack")
