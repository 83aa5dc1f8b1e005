"""The first screen: the verdict, the headline figures, each requirement with its margin, and the board."""

from rfa.base.codes.gate import GATE_CODES
from rfa.report.pages.design.build import Build, polarization_name
from rfa.report.pages.design.copper import copper_words
from rfa.report.pages.design.plates import hand_facts
from rfa.report.pages.design.requirements import in_doubt, requirement_tables
from rfa.report.pages.design.tiles import headline_tiles
from rfa.report.pages.design.words import beam_words, element_words, feed_words, sides_mm, stack_words
from rfa.report.widgets import blocks
from rfa.report.widgets.blocks import Column, Facts, Section, Tiles
from rfa.report.widgets.board import BoardView
from rfa.report.widgets.numbers import brief, counted, percent


def subtitle(build: Build) -> str:
    spec = build.spec
    polarization = (
        "dual-polarized" if spec.feed.polarization == "dual" else polarization_name(build.channel.polarization_out)
    )
    cells = counted(len(build.illumination.sites), f"{spec.element.family} cell")
    beams = beam_words(spec.beam)
    if build.codebook is not None and spec.codebook is not None:
        shown = beam_words(spec.beam or spec.codebook.first_beam)
        beams = f"Codebook of {counted(len(build.codebook.angles_deg), 'beam')} · Shown: {shown}"
    if spec.beam_y is not None:
        beams = f"x: {beams} · y: {beam_words(spec.beam_y)}"
    return " · ".join((beams, brief(spec.frequency.design_ghz, "GHz"), polarization, cells))


def verdict(build: Build) -> blocks.Verdict:
    errors = [finding for finding in build.findings if finding.severity == "error"]
    warnings = sum(finding.severity == "warning" for finding in build.findings)
    to_read = f" {counted(warnings, 'warning')} to read." if warnings else ""
    if errors:
        return blocks.Verdict("bad", _failure(build), "No fabrication files were written." + to_read)
    count = len(build.verdicts)
    headline = {0: "Built; no requirement is stated", 1: "Meets its requirement", 2: "Meets both requirements"}.get(
        count, f"Meets all {count} requirements"
    )
    detail = "Ideal cells have no board to make." if build.design is None else "The board passes the fabrication rules."
    if doubted := in_doubt(build):
        names = " and ".join(dict.fromkeys(each.title for each in doubted))
        detail = f"The margin in {names} is within the model's error. {detail}"
    return blocks.Verdict("good" if count else "plain", headline, detail + to_read)


def overview(build: Build, board: BoardView) -> Section:
    left = Column([*requirement_tables(build), design_facts(build)])
    return Section("Overview", [Tiles(headline_tiles(build)), left, board])


def _failure(build: Build) -> str:
    missed = sum(not each.met for each in build.verdicts)
    broken = sum(clearance.violations > 0 for clearance in build.geometry.clearances)
    share = "its requirement" if len(build.verdicts) == 1 else f"{missed} of {len(build.verdicts)} requirements"
    faults = [f"misses {share}"] if missed else []
    faults += [f"breaks {counted(broken, 'fabrication rule')}"] if broken else []
    if any(finding.severity == "error" and finding.code in GATE_CODES for finding in build.findings):
        faults.insert(0, "cannot work as it is")
    return " and ".join(faults).capitalize() or "Cannot be made as it is"


def design_facts(build: Build) -> Facts:
    spec, sites = build.spec, build.illumination.sites
    shape = "an ellipse in " if spec.aperture.shape == "ellipse" else ""
    lattice = " on a triangular lattice" if sites.is_triangular else ""
    grid = f"{shape}{sites.counts[0]} × {sites.counts[1]} cells{lattice}, {sides_mm(spec.aperture.sides_mm)}"
    items = [("Aperture", grid), ("Element", element_words(spec))]
    if spec.layout is not None:
        items.append(("Layout", f"given, not designed: {spec.layout.file}"))
    if build.design is not None:
        items += [("Stack", stack_words(spec)), ("Copper", copper_words(build, build.design.stack))]
    items += [
        ("Source" if build.is_reflector else "Feed", feed_words(build)),
        *hand_facts(build),
    ]
    if build.tolerance.has_yield:
        items.append(("Yield", f"{percent(build.tolerance.yield_fraction)} of {build.tolerance.trials:,} trials"))
    return Facts("Design", items)
