"""The element families, as rfa draws them, with their dimensions named."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import patches

import rfa
from docs.draw.canvas import BLUE, COPPER, INK, LAMINATE, arrow, bare, key, save_svg
from docs.draw.geometry import SPEC
from rfa.elements.shapes import Circle, corners_mm
from rfa.elements.sizes import largest_size_mm
from rfa.resolve.cell_design import cell_design

PERIOD_MM = SPEC["aperture"]["period_mm"]
_TOP_MM, _FOOT_MM = PERIOD_MM / 2 + 1.2, -PERIOD_MM / 2 - 1.2  # where the names stand


def _size(side_mm, name="size"):
    return name, (-side_mm / 2, 6.3), (side_mm / 2, 6.3), (0, _TOP_MM)


def _across(name, y_mm, from_x_mm, to_x_mm, name_x_mm):
    return name, (from_x_mm, y_mm), (to_x_mm, y_mm), (name_x_mm, _FOOT_MM)


def _up(name, x_mm, from_y_mm, to_y_mm, name_x_mm):
    return name, (x_mm, from_y_mm), (x_mm, to_y_mm), (name_x_mm, _FOOT_MM)


_RING = {"width_mm": 1.0, "gap_mm": 1.2}
_RING_MARKS = [_size(11), _across("width_mm", -1, -5.5, -4.5, -4.2), _across("gap_mm", -1, 3.3, 4.5, 4.2)]
_STUB = {"patch_mm": 7.0, "patch_width_mm": 7.0, "width_mm": 1.0, "gap_mm": 1.5}
_PHOENIX = {"patch_mm": 2.5, "width_mm": 1.2, "outer_mm": 11.5, "frame_mm": 0.9}
_FRAME = {"points_mm": [[0, 5], [-5, 0], [0, -5], [5, 0]], "holes_mm": [[[-1, -2], [1, -2], [1, 2], [-1, 2]]]}

# By family: its keys, the sizes drawn, and each dimension's name, two ends and the place of its name.
FAMILIES = {
    "patch": ({}, (9,), [_size(9)]),
    "rectangle": ({}, (10, 6), [_size(10), _up("size_y_mm", 5.9, -3, 3, 3)]),
    "dipole": ({"width_mm": 2.0}, (11,), [_size(11), _up("width_mm", 3, -1, 1, 3)]),
    "cross": ({"width_mm": 2.0}, (11,), [_size(11), _up("width_mm", 3, -1, 1, 3)]),
    "stacked-patch": ({"ratios": [1.0, 0.6]}, (10,), [_size(10), _across("ratios × size", -2, -3, 3, 0)]),
    "rings": (_RING | {"count": 2}, (11,), _RING_MARKS),
    "ring-patch": (_RING, (11,), _RING_MARKS),
    "split-ring": (
        {"width_mm": 1.4, "split_mm": 2.0},
        (11,),
        [_size(11), _up("split_mm", -4.8, -1, 1, -4.4), _up("width_mm", 0, -5.5, -4.1, 4.2)],
    ),
    "dipoles": (
        {"width_mm": 1.4, "gap_mm": 1.6, "ratio": 0.7},
        (11,),
        [_size(11), _up("width_mm", -5, -0.7, 0.7, -4.2), _up("gap_mm", 3.2, -2.3, -0.7, 4.2)],
    ),
    "stub-patch": (
        _STUB,
        (12,),
        [_size(7, "patch_mm"), _up("width_mm", 4.2, -0.5, 0.5, -3.6), _across("gap_mm", -2.5, 3.5, 5, 4.4)],
    ),
    "cross-loop": (
        {"arm_mm": 4.0, "width_mm": 0.9},
        (11,),
        [_size(11), _up("arm_mm", -6.2, -2, 2, -4.4), _across("width_mm", -0.5, 4.6, 5.5, 4)],
    ),
    "phoenix": (
        _PHOENIX,
        (7,),
        [
            ("outer_mm", (-5.75, 6.3), (5.75, 6.3), (-3.8, _TOP_MM)),
            ("size", (-3.5, 4.1), (3.5, 4.1), (4.5, _TOP_MM)),
            _across("frame_mm", -2, -5.75, -4.85, -5),
            _across("patch_mm", 0, -1.25, 1.25, 0),
            _across("width_mm", -1, 2.3, 3.5, 5),
        ],
    ),
    "custom": ({"polygons": [_FRAME]}, (10,), [_size(10)]),
}


def _design(element):
    levels = len(element.get("ratios", [1]))
    return cell_design(rfa.load_spec(SPEC | {"element": element, "stack": SPEC["stack"] * levels}), {})


def _draw_cell(axes, shape):
    bare(axes)
    axes.add_patch(patches.Rectangle((-PERIOD_MM / 2,) * 2, PERIOD_MM, PERIOD_MM, facecolor=LAMINATE))
    for trace in shape:
        for contour in (trace.outer, *trace.holes):
            colour = (COPPER, "#e8b27d")[trace.level] if contour is trace.outer else LAMINATE
            if isinstance(contour, Circle):
                axes.add_patch(patches.Circle((0, 0), contour.diameter_mm / 2, facecolor=colour))
            else:
                axes.add_patch(patches.Polygon(corners_mm(contour), facecolor=colour))
    axes.set(xlim=(-7.2, 7.2), ylim=(-7.2, 7.2))


def _draw_dimension(axes, name, start, end, place):
    arrow(axes, start, end, BLUE, "|-|, widthA=0.3, widthB=0.3", width=1.2)
    if name == "patch_mm" and place[1] < 0:
        place = (place[0], place[1] - 1.5)  # a second line, as three names do not fit on one
    middle = np.add(start, end) / 2
    if np.linalg.norm(middle - place) > 2.5:
        leader_end = (place[0], place[1] - 0.7 * np.sign(place[1]))
        axes.plot(*np.array([middle, leader_end]).T, color=BLUE, linewidth=0.5, clip_on=False)
    key(axes, place, name, color=BLUE, size=8)


def dimensions():
    figure, grid = plt.subplots(3, 5, figsize=(8.6, 6.6))
    for axes in grid.flat:
        axes.axis("off")
    for axes, (family, (keys, size_mm, marks)) in zip(grid.flat, FAMILIES.items(), strict=False):
        _draw_cell(axes, _design({"family": family} | keys).family.shape(size_mm))
        for mark in marks:
            _draw_dimension(axes, *mark)
        axes.set(xlim=(-8.6, 8.6), ylim=(-10.4, 9.2))
        axes.set_title(family, family="monospace", weight="bold", color=INK)
    grid.flat[-2].text(0, 0.5, "Seen from +z, for a feed\npolarized along x, to the right.", in_layout=False)
    save_svg(figure, "families")


def sweeps():
    elements = {
        'rings\n"together"': {"family": "rings", "count": 2} | _RING,
        'rings\n"evolving"': {"family": "rings", "count": 2, "sweep": "evolving"} | _RING,
        "stub-patch": {"family": "stub-patch"} | _STUB,
        "phoenix": {"family": "phoenix"},
    }
    figure, grid = plt.subplots(len(elements), 9, figsize=(8.0, 3.6))
    for row, (label, element) in zip(grid, elements.items(), strict=True):
        design = _design(element)
        largest_mm = largest_size_mm(design.family, design.lattice, 0.5)
        sizes_mm = np.linspace(design.family.sweep_start_mm() or 2.0, largest_mm, len(row) - 1)
        row[0].axis("off")
        key(row[0], (0.5, 0.5), label)
        for axes, size_mm in zip(row[1:], sizes_mm, strict=True):
            _draw_cell(axes, design.family.shape((size_mm,)))
    save_svg(figure, "sweeps")
