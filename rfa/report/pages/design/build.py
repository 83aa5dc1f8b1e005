"""Everything that the report tells of."""

from dataclasses import dataclass

import numpy as np

from rfa.analysis.codebook import Codebook
from rfa.analysis.copper_cost import CopperCost
from rfa.analysis.figures import Figures, Verdict
from rfa.analysis.periodic import PeriodicSolution
from rfa.analysis.reliability import Reliability
from rfa.analysis.results import Check, Fields, Tolerance
from rfa.analysis.whole_board.channels import WholeBoard
from rfa.antenna.channel import Channel, Illumination
from rfa.antenna.polarization import Polarization, slant_deg
from rfa.antenna.quantity import CROSS_SECTION, Quantity
from rfa.base.arrays import Floats
from rfa.base.diagnostics import Diagnostic
from rfa.cell.design import CellDesign
from rfa.cell.plates.plate import Plate
from rfa.cell.states import CellStates
from rfa.cell.table import CellTables
from rfa.layout.board import Geometry
from rfa.layout.cells import Layout
from rfa.report.widgets.blocks import Block, Choice, Option, Scoped
from rfa.report.widgets.numbers import brief
from rfa.report.widgets.performance import BandFigures
from rfa.spec.models.spec import Spec
from rfa.spec.switching import state_source
from rfa.synthesis.method import Phases
from rfa.synthesis.target import Targets

POLARIZATION_NAMES = {"x": "x-polarized", "y": "y-polarized", "rhcp": "RHCP", "lhcp": "LHCP"}
FALSE_CROSS_POLAR = "the model gives unturned dipoles a false cross-polar level near −35 dB"


def polarization_name(polarization: Polarization) -> str:
    deg = slant_deg(polarization)
    return POLARIZATION_NAMES[polarization] if deg is None else f"slant {deg:g}°"


def scoped(labels: list[str], blocks: list[Block]) -> list[Block]:
    return [Scoped(labels, blocks)] if blocks else []


@dataclass(frozen=True)
class Build:
    spec: Spec
    design: CellDesign | None  # None for ideal phase shifters
    illumination: Illumination
    target: Targets
    synthesis: Phases | None  # None for a layout that rfa was given
    tables: CellTables
    layout: Layout
    periodic: PeriodicSolution
    whole_board: WholeBoard | None  # if that is the model judged
    check: Check
    reliability: Reliability
    copper: CopperCost
    tolerance: Tolerance
    geometry: Geometry
    fields: Fields
    findings: tuple[Diagnostic, ...]
    plate: Plate | None = None  # where rotation sets the phase of printed cells
    states: CellStates | None = None  # of switchable cells
    codebook: Codebook | None = None
    channel_count: int = 1  # of the `[[channels]]` that share the page
    written: tuple[str, ...] = ()  # the other files of the output folder

    @property
    def channel(self) -> Channel:
        """The first. The others share its feed, its rays and its band."""
        return self.illumination.channels[0]

    @property
    def quantity(self) -> Quantity:
        return self.design_figures[0].quantity

    @property
    def is_reflector(self) -> bool:
        return self.channel.source.quantity == CROSS_SECTION

    @property
    def focal_points_mm(self) -> Floats:
        """(B, 3), and empty unless the beams are focused."""
        points_mm = [target.point_mm for target in self.target.channels if target.point_mm is not None]
        return np.unique(np.reshape(points_mm, (-1, 3)), axis=0)

    @property
    def is_focused(self) -> bool:
        return len(self.focal_points_mm) > 0

    @property
    def is_optimised(self) -> bool:
        """Whether the cells answer to the patterns, and no longer to phases of their own."""
        intent = self.layout.intent
        if intent is not None and intent.follows_patterns is not None:
            return intent.follows_patterns
        if intent is not None and intent.sampling is not None:
            return intent.sampling.follows_patterns
        return intent is not None and intent.unoptimised is not None

    @property
    def channel_names(self) -> tuple[str, ...]:
        """What tells the polarizations apart: an empty name where there is only one."""
        polarizations = [channel.polarization_out for channel in self.illumination.channels]
        return ("",) if len(polarizations) == 1 else tuple(polarization_name(each) for each in polarizations)

    @property
    def bands(self) -> tuple[BandFigures, ...]:
        named = zip(self.channel_names, self.check.channels, strict=True)
        return tuple(BandFigures(name, channel.figures, channel.unoptimised) for name, channel in named)

    @property
    def design_figures(self) -> tuple[Figures, ...]:
        """Each polarization at the design frequency."""
        return tuple(channel.figures[self.check.design_index] for channel in self.check.channels)

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        return (*self.check.verdicts, *self.tolerance.verdicts)

    @property
    def is_imported(self) -> bool:
        """Whether the cell's response is given, as by a table from another solver."""
        return self.fields.table is not None or state_source(self.spec.element) in ("table", "stated")

    @property
    def has_false_cross_polar(self) -> bool:
        """Whether dipoles radiate by the model that lets their current leave its axis."""
        is_dipole = self.spec.element.family in ("dipole", "dipoles")
        return is_dipole and self.whole_board is None and self.periodic.radiation == "matched"

    @property
    def polarization_names(self) -> tuple[str, ...]:
        return tuple(polarization_name(channel.polarization_out) for channel in self.illumination.channels)

    @property
    def both_polarizations(self) -> str:
        """Name what a figure is of that takes the worse of two, case by case."""
        return "the worse of x and y" if len(self.polarization_names) > 1 else self.polarization_names[0]

    @property
    def design_ghz_words(self) -> str:
        return brief(self.channel.design_ghz, "GHz")

    def worse_polarization(self, index: int) -> str:
        """Name the polarization that a figure is of, as it is the worse if there are two."""
        return self.polarization_names[index] + " (the worse of x and y)" * (len(self.polarization_names) > 1)

    def by_polarization(self, blocks: list[list[Block]]) -> list[Block]:
        """Return one polarization's blocks, or a choice between those of two."""
        if len(blocks) == 1:
            return scoped([self.polarization_names[0]], blocks[0])
        return [Choice("Polarization", [Option(*pair) for pair in zip(self.channel_names, blocks, strict=True)])]
