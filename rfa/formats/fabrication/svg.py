"""SVG: paths for the report, and an etching mask at 1:1."""

from html import escape

from rfa.formats.text.plain_text import one_line
from rfa.layout.etch_mask import CUT_LINE_MM, MaskPage
from rfa.layout.paths import NM_PER_MM, Path, arc_radius, edges


def path_data(path: Path, dx_nm: int = 0, dy_nm: int = 0, decimals: int = 6) -> str:
    """Return a `d` attribute in mm. Its y points up, so it belongs under `scale(1 -1)`."""

    def mm(length_nm: float) -> str:
        return f"{round(length_nm / NM_PER_MM, decimals):.12g}"

    commands = [f"M{mm(path[0][0] + dx_nm)} {mm(path[0][1] + dy_nm)}"]
    for start, end in edges(path):
        to = f"{mm(end[0] + dx_nm)} {mm(end[1] + dy_nm)}"
        if start[2]:
            radius = mm(arc_radius(start, end))
            commands.append(f"A{radius} {radius} 0 0 {int(start[2] > 0)} {to}")
        elif end is not path[0]:
            commands.append(f"L{to}")
    return "".join(commands) + "Z"


def mask_svg(page: MaskPage, title: str) -> bytes:
    left, bottom, right, top = page.window_mm
    width, height = f"{right - left:.6f}", f"{top - bottom:.6f}"
    corner = f"{-right if page.mirrored else left:.6f} {-top:.6f}"
    copper, bare = ("#000", "#fff") if page.positive else ("#fff", "#000")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm"'
        f' viewBox="{corner} {width} {height}">',
        f"<title>{escape(one_line(title), quote=False)}</title>",
        f'<g transform="scale({-1 if page.mirrored else 1} -1)">',
        f'<rect x="{left:.6f}" y="{bottom:.6f}" width="{width}" height="{height}" fill="{bare}"/>',
    ]
    for is_copper, islands in page.coats():
        lines.append(f'<g fill="{copper if is_copper else bare}">')
        for placed in islands:
            data = "".join(path_data(path, placed.x_nm, placed.y_nm) for path in placed.island.paths)
            lines.append(f'<path d="{data}"/>')
        lines.append("</g>")
    lines.append(f'<path d="{path_data(page.cut_line)}" fill="none" stroke="{copper}" stroke-width="{CUT_LINE_MM}"/>')
    return "\n".join([*lines, "</g>", "</svg>", ""]).encode()
