"""Draw the manual's pictures from rfa itself: `python -m docs.draw [NAME ...]`.

A name is that of a picture, or of a starter for its entry in the gallery. With none, everything is drawn, which builds
every starter and takes some minutes.
"""

import sys

from docs.draw import families, gallery, geometry, report, results, stages

PICTURES = {
    "frame": geometry.frame,
    "optics": geometry.optics,
    "lattices": geometry.lattices,
    "stack": geometry.stack,
    "families": families.dimensions,
    "sweeps": families.sweeps,
    "design-curve": results.design_curve,
    "mask": results.mask,
    "reference": results.reference,
    "stages": stages.stages,
    "tutorial": gallery.tutorial,
    "report": report.first_screen,
}


def main(names: list[str]) -> None:
    known = [*PICTURES, *gallery.STARTERS]
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"there is no picture {unknown[0]!r}; choose from {', '.join(known)}")
    for name in names or known:
        print(name, flush=True)
        if name in PICTURES:
            PICTURES[name]()
        else:
            gallery.starter(name)


if __name__ == "__main__":
    main(sys.argv[1:])
