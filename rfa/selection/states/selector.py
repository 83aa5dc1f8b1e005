"""The selector of switchable cells: the states of one beam, of any kind."""

from dataclasses import dataclass

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.radiation.models import RadiationModel
from rfa.base.arrays import Ints, wrap_rad
from rfa.cell.states import CellStates, span_rad
from rfa.elements.parameters import STATE
from rfa.layout.cells import Intent, Layout
from rfa.selection.selector import Wanted
from rfa.selection.states.masks import states_for_mask
from rfa.selection.states.model import StateModel
from rfa.selection.states.offsets import strongest_states
from rfa.synthesis.mask import Mask


@dataclass(frozen=True)
class StateSelector:
    states: CellStates
    radiation: RadiationModel
    mask: Mask | None  # that of a shaped beam

    def choose(self, channels: tuple[Channel, ...], wanted: Wanted) -> Layout:
        model = StateModel.of(self.states, channels, self.radiation)
        aims = np.exp(-1j * (wanted.phase_rad[:1] + np.angle(channels[0].co_polar_incident))).astype(
            model.sources.dtype
        )
        if self.mask is not None:
            chosen, offset_rad = states_for_mask(model, aims, self.mask, wanted.offset_rad)
            return self.layout(channels, wanted, chosen, offset_rad)
        choice = strongest_states(model.sources, aims, wanted.offset_rad)
        return self.layout(channels, wanted, choice.states[0], float(choice.offset_rad[0]))

    def refine(self, channels: tuple[Channel, ...], first: Layout) -> Layout:
        return first

    def layout(self, channels: tuple[Channel, ...], wanted: Wanted, chosen: Ints, offset_rad: float) -> Layout:
        """No cell is truncated: the error of its nearest state counts as quantisation loss."""
        first = channels[0]
        reflection = self.states.in_states(first.design_index, chosen)
        offsets_rad = [offset_rad]
        for channel, phase_rad in zip(channels[1:], wanted.phase_rad[1:], strict=True):
            terms = channel.co_polar_reflection(reflection) * np.exp(-1j * phase_rad)
            offsets_rad.append(float(np.angle(np.abs(channel.co_polar_incident) @ terms)))
        brightest = self.states.of_cell(first.brightest_cell)[first.design_index]
        delay_rad = wanted.phase_rad[0].max() - wanted.phase_rad[0]
        intent = Intent(
            required_rad=wrap_rad(wanted.phase_rad + np.array(offsets_rad)[:, None]),
            offset_rad=wrap_rad(np.array(offsets_rad)),
            truncated=np.zeros(len(chosen), dtype=bool),
            phase_range_rad=span_rad(np.angle(first.co_polar_reflection(brightest))),
            delay_range_rad=wanted.delay_range_rad,
            delay_turns=np.floor(delay_rad / (2 * np.pi)).astype(np.int64),
        )
        return Layout(first.sites, (STATE,), chosen[:, None].astype(float), intent)
