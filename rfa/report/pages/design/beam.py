"""The patterns, the figures over the band, and how a shaped beam was found."""

from rfa.report.pages.design.build import Build, scoped
from rfa.report.pages.design.focus import near_field_blocks
from rfa.report.pages.design.frequencies import by_frequency, frequencies_shown
from rfa.report.pages.design.measured import measured_blocks
from rfa.report.widgets.blocks import Block, Facts, Section
from rfa.report.widgets.chart import Chart, Series
from rfa.report.widgets.numbers import fixed
from rfa.report.widgets.patterns import beam_view, mask_charts, pattern_blocks
from rfa.report.widgets.performance import band_charts, band_table, lobes_table, optimisation_table
from rfa.report.widgets.scales import Axis
from rfa.synthesis.method import Phases


def pattern_section(build: Build) -> Section:
    measured = measured_blocks(build.fields.measured, build.fields.sweeps, build.channel.source.quantity)
    if build.is_focused:
        return Section("Near field", [*near_field_blocks(build), *measured])
    channels: list[list[Block]] = []
    for target, checked in zip(build.target.channels, build.check.channels, strict=True):
        view = beam_view(target, checked.figures, build.channel.source.specular_uv)
        shown = {
            index: pattern_blocks(view, checked.patterns[index], checked.figures[index])
            for index in frequencies_shown(build)
        }
        channels.append(by_frequency(build, shown))
    return Section("Patterns", [*build.by_polarization(channels), *measured])


def band_section(build: Build) -> Section:
    bands, design_index = build.bands, build.check.design_index
    blocks: list[Block] = []
    if len(build.channel.ghz) > 1:
        bandwidths = build.check.channels[0].bandwidths if len(bands) == 1 else ()
        required_ghz = build.spec.require.at_ghz or (build.spec.frequency.design_ghz,)
        blocks += band_charts(bands, build.verdicts, required_ghz, bandwidths)
    blocks += [band_table(band, design_index) for band in bands]
    if several := [band for band in bands if len(band.figures[0].lobes) > 1]:
        tables = {index: [lobes_table(band, index) for band in several] for index in frequencies_shown(build)}
        blocks += by_frequency(build, tables)
    optimised_ghz = build.spec.synthesis.optimize_ghz or (build.spec.frequency.design_ghz,)
    if sampling := build.layout.intent and build.layout.intent.sampling:
        optimised_ghz = build.spec.synthesis.optimize_ghz or sampling.ghz
    blocks += [optimisation_table(band, optimised_ghz) for band in bands if band.unoptimised]
    blocks = build.by_polarization([blocks]) if len(bands) == 1 else blocks
    return Section("Band" if len(build.channel.ghz) > 1 else "Figures", blocks)


def synthesis_section(build: Build) -> Section:
    masks = [mask_charts(target.judged, build.quantity) if target.judged else [] for target in build.target.channels]
    if not any(masks):
        return Section("Synthesis", [])
    synthesis = build.synthesis
    if synthesis is None:
        return Section("Mask", scoped([build.design_ghz_words], build.by_polarization(masks)))
    histories = [(name, each) for name, each in zip(build.channel_names, synthesis.histories, strict=True) if each]
    convergence = Chart(
        "Convergence",
        Axis("Evaluations", log=True),
        Axis("Mask error, dB²", log=True),
        tuple(Series(name, history.evaluations, history.error_db2) for name, history in histories),
        caption="The lowest error so far. An error of zero lies on the bottom edge.",
    )
    blocks: list[Block] = [convergence, _synthesis_facts(build, synthesis), *build.by_polarization(masks)]
    return Section("Synthesis", scoped([build.design_ghz_words], blocks))


def _synthesis_facts(build: Build, synthesis: Phases) -> Facts:
    items = [
        ("Method", synthesis.method),
        ("Seed", str(build.spec.synthesis.seed)),
        ("Evaluations", f"{synthesis.evaluations:,}"),
    ]
    channels = zip(build.channel_names, build.target.channels, synthesis.histories, build.design_figures, strict=True)
    for name, target, history, figures in channels:
        if target.mask and target.judged and history and figures.mask:
            of = f", {name}" if name else ""
            items += [
                (f"Points optimised and judged{of}", f"{len(target.mask):,} and {len(target.judged):,}"),
                (f"Lowest error with ideal phases{of}", fixed(history.error_db2[-1], 4, "dB²")),
                (f"Error of the design as built{of}", fixed(figures.mask.error_db2, 4, "dB²")),
            ]
    return Facts("The search", items, "The error is the mean, over the mask's points, of the squared violation.")
