"""The uses of a board, and the rows in which its n cells are solved: each one use at one frequency."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.polarization import jones
from rfa.antenna.radiation.models import RadiationModel, cell_radiator
from rfa.antenna.sites import Sites
from rfa.base.arrays import Floats, Ints
from rfa.selection.descent.goal import Goal
from rfa.selection.descent.model import PatternModel
from rfa.selection.free.aims import Aims, band_aims
from rfa.selection.selector import Wanted


@dataclass(frozen=True)
class Use:
    """One source in one band."""

    channels: tuple[Channel, ...]  # two for `dual`
    wanted: Wanted
    goal: Goal
    weight: float

    @property
    def optimised(self) -> Ints:
        """The indices of the frequencies at which its patterns are held, the design frequency among them."""
        first = self.channels[0]
        return np.union1d(self.goal.frequencies(first), [first.design_index])

    @property
    def followed(self) -> Ints:
        """Those at which its cells' phases are compared. The band's ends keep a cell off a narrow resonance."""
        return self.optimised if self.goal.ghz else np.union1d(self.optimised, [0, len(self.channels[0].ghz) - 1])


@dataclass(frozen=True)
class Rows:
    uses: Sequence[Use]
    frequencies: Sequence[Ints]  # for each use, rising indices of its own

    @property
    def sites(self) -> Sites:
        return self.uses[0].channels[0].sites

    @cached_property
    def owners(self) -> Ints:
        """(R,) each row's use."""
        return np.repeat(np.arange(len(self.uses)), [len(each) for each in self.frequencies])

    @cached_property
    def ghz(self) -> Floats:
        """(R,)"""
        pairs = zip(self.uses, self.frequencies, strict=True)
        return np.concatenate([use.channels[0].ghz[frequencies] for use, frequencies in pairs])

    @cached_property
    def uv(self) -> Floats:
        """(n, 2 U) the direction cosines of each cell's specular ray, for one use after another."""
        return np.hstack([use.channels[0].rays.specular_uv for use in self.uses])

    def row(self, use: int, frequency: int) -> int:
        return int(np.searchsorted(self.owners, use) + np.searchsorted(self.frequencies[use], frequency))

    def design_row(self, use: int) -> int:
        return self.row(use, self.uses[use].channels[0].design_index)


def joint_aims(rows: Rows, size_count: int) -> Aims:
    """Return every use's aims, side by side. A use's share of the cost is its weight, and a cell's its amplitude."""
    axes_used = np.sum([np.abs(jones(each.polarization_out)) for use in rows.uses for each in use.channels], axis=0)
    idle_sizes = 1 if axes_used.all() else size_count  # a side that another use needs is not idle
    pairs = zip(rows.uses, rows.frequencies, strict=True)
    own = [_without_probe(band_aims(use.channels, use.wanted, each, idle_sizes), len(each)) for use, each in pairs]
    weights = np.array([use.weight * len(use.channels) for use in rows.uses])
    weights /= weights.sum()
    amplitudes = np.column_stack([aims.amplitude for aims in own])
    amplitude = amplitudes @ weights
    return Aims(
        ghz=rows.ghz,
        design_index=rows.design_row(0),
        phase_rad=np.concatenate([aims.phase_rad for aims in own], axis=1),
        share=np.concatenate([weight * aims.share for weight, aims in zip(weights, own, strict=True)]),
        amplitude=amplitude,
        is_dual=np.array([aims.is_dual for aims in own])[rows.owners, None],
        design_offset_rad=None,
        light=(amplitudes / np.maximum(amplitude, 1e-300)[:, None])[:, rows.owners, None],
    )


def pattern_models(rows: Rows, radiation: RadiationModel) -> list[PatternModel]:
    """Return each polarization of each use, at the frequencies that are optimised."""
    beams = [(index, *pair) for index, use in enumerate(rows.uses) for pair in enumerate(use.channels)]
    models = []
    for beam, (index, polarization, channel) in enumerate(beams):
        use = rows.uses[index]
        for frequency in use.optimised.tolist():
            pattern, crossed = use.goal.pattern(polarization, channel, frequency)
            pattern = replace(pattern, beam=beam, weight=use.weight)
            radiator = cell_radiator(radiation, channel, frequency)
            models.append(
                PatternModel(radiator, rows.row(index, frequency), channel.incident[frequency], pattern, crossed)
            )
    return models


def _without_probe(aims: Aims, count: int) -> Aims:
    """A lone frequency is given a second, to read the delay from. Here no one delay is followed."""
    share = aims.share[:count]
    return replace(aims, ghz=aims.ghz[:count], phase_rad=aims.phase_rad[:, :count], share=share / share.sum())
