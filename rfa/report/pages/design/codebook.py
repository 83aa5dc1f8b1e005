"""A codebook: its gain and lobes against the angle of scan, and a picker for each beam."""

import numpy as np

from rfa.analysis.codebook import Codebook
from rfa.base.arrays import Floats
from rfa.formats.results.codebook_files import BIT_ORDER
from rfa.report.pages.design.build import Build, scoped
from rfa.report.widgets.beam_picker import BeamPicker
from rfa.report.widgets.blocks import Block, Facts, Section, Text
from rfa.report.widgets.chart import Chart, Guide, Series
from rfa.report.widgets.colours import BLUE
from rfa.report.widgets.numbers import brief, counted, fixed
from rfa.report.widgets.scales import Axis
from rfa.selection.states.model import StateModel

_MOST_PLANES = 8  # with a curve each


def codebook_section(build: Build) -> Section:
    codebook, states = build.codebook, build.states
    if codebook is None or states is None:
        return Section("Codebook", [])
    quantity = build.channel.source.quantity
    scan = Axis("Angle of scan θ, °", padded=True)
    floors = [each.limit for each in build.verdicts if each.key == quantity.key("min_gain_dbi")]
    worse = ", in the weaker polarization" * (len(build.channel_names) > 1)
    gain = Chart(
        f"{quantity.title} against scan",
        scan,
        Axis(f"{quantity.title}, {quantity.unit}", least_span=1.0),
        _by_plane(codebook, codebook.gain_dbi),
        guides=tuple(Guide("Required", "y", limit) for limit in floors),
        caption=f"Toward each beam, at the design frequency{worse}.",
    )
    lobes = Chart(
        "Highest lobe against scan",
        scan,
        Axis("Level from the beam, dB", least_span=2.0),
        _by_plane(codebook, codebook.chosen.lobe_db),
        caption="As the search for the states sampled it, by the periodic model. A lobe's peak may be 1 dB higher.",
    )
    picker = BeamPicker(
        codebook, StateModel.of(states, build.illumination.channels, build.spec.analysis.radiation), quantity
    )
    shown = "[beam]" if build.spec.beam else "its first beam"
    text = Text(f"The requirements hold over all the beams. The other sections, and cells.csv, are of {shown}.")
    blocks: list[Block] = [
        text,
        *scoped([build.both_polarizations], [gain, lobes]),
        *_facts(build, codebook, picker.bits),
    ]
    blocks += scoped([build.polarization_names[0]], [picker])
    return Section("Codebook", scoped([build.design_ghz_words], blocks))


def _by_plane(codebook: Codebook, values: Floats) -> tuple[Series, ...]:
    theta_deg, phi_deg = codebook.angles_deg.T
    planes_deg = np.unique(phi_deg)
    if len(planes_deg) > _MOST_PLANES:
        return (Series("A beam", theta_deg, values, "specks", BLUE),)
    rising = np.argsort(theta_deg, kind="stable")
    planes = ((plane_deg, rising[phi_deg[rising] == plane_deg]) for plane_deg in planes_deg)
    return tuple(
        Series(f"φ = {brief(plane_deg, '°')}", theta_deg[beams], values[beams], "line-points")
        for plane_deg, beams in planes
    )


def _facts(build: Build, codebook: Codebook, bits: int) -> tuple[Facts, Facts]:
    gain_dbi, unit = codebook.gain_dbi, build.channel.source.quantity.unit

    def beam(index: int) -> str:
        theta, phi = (brief(angle, "°") for angle in codebook.angles_deg[index])
        return f"{fixed(gain_dbi[index], 2, unit)}: beam {index}, θ = {theta}, φ = {phi}"

    beams = [
        ("Beams", f"{len(gain_dbi):,}"),
        ("Strongest", beam(int(gain_dbi.argmax()))),
        ("Weakest", beam(int(gain_dbi.argmin()))),
        ("Scan loss", fixed(np.ptp(gain_dbi), 2, "dB")),
        ("Highest sidelobe", fixed(codebook.highest_sidelobe_db, 1, "dB")),
    ]
    size = -(-bits * len(build.layout.sites) // 8)
    packing = [("A cell", counted(bits, "bit")), ("A beam", counted(size, "byte")), ("Header", "none")]
    return Facts("Beams", beams, "At the design frequency."), Facts("codebook.bin", packing, BIT_ORDER)
