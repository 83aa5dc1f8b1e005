"""The selector for a family whose phase follows a design curve: each size is looked up, then corrected."""

from dataclasses import dataclass, replace

import numpy as np

from rfa.antenna.channel import Channel
from rfa.antenna.polarization import co_polar_reflection, jones
from rfa.base.arrays import Bools, Floats, wrap_rad
from rfa.base.codes.elements import WRONG_POLARIZATION
from rfa.base.diagnostics import RfaError
from rfa.cell.design import CellDesign, CellPoints, Response
from rfa.cell.table import CellTables, drawable_mm
from rfa.elements.parameters import size_parameters
from rfa.layout.cells import Intent, Layout
from rfa.selection.curve.controls import Control, controls
from rfa.selection.curve.correction import Tuning, corrected_mm
from rfa.selection.curve.picker import TRUNCATED_RAD, Cells, Choice, Picker
from rfa.selection.selector import Wanted

_SAME_BEAM = 0.95  # how nearly two channels' phases must agree for one number to serve both
_COUPLED_ROUNDS = 4  # each side of a rectangle moves the other's phase, so they are corrected in turn


@dataclass(frozen=True)
class CurveSelector:
    design: CellDesign
    response: Response
    tables: CellTables
    true_time_delay: bool | None
    idle_lead_rad: float = 0.0  # of the phase along a side that no channel's polarization lies along

    def choose(self, channels: tuple[Channel, ...], wanted: Wanted) -> Layout:
        offsets_rad: dict[int, float] = {}
        choices: dict[int, Choice] = {}
        for control in self._controls(channels):
            offset_rad = offsets_rad.get(control.channel, wanted.offset_rad)
            choice = self._look_up(control, channels[control.channel], wanted, offset_rad)
            choices[control.axis] = choice
            offsets_rad.setdefault(control.channel, choice.offset_rad)
        if len(offsets_rad) < len(channels):
            offsets_rad[1] = offsets_rad[0] + _common_lead_rad(wanted.phase_rad, _weights(channels[1]))

        leading = next(iter(choices.values()))
        all_offsets_rad = wrap_rad(np.array([offsets_rad[index] for index in range(len(channels))]))
        intent = Intent(
            required_rad=wrap_rad(wanted.phase_rad + all_offsets_rad[:, None]),
            offset_rad=all_offsets_rad,
            truncated=np.any([choice.truncated for choice in choices.values()], axis=0),
            phase_range_rad=leading.range_rad,
            delay_range_rad=wanted.delay_range_rad,
            delay_turns=leading.wraps,
        )
        size_mm = np.stack([choices[axis].size_mm for axis in sorted(choices)], axis=-1)
        return Layout(channels[0].sites, size_parameters(self.design.family, self.tables.bounds_mm), size_mm, intent)

    def refine(self, channels: tuple[Channel, ...], first: Layout) -> Layout:
        intent = first.intent
        assert intent is not None
        size_mm = first.values.copy()
        by_importance = self._controls(channels)
        for _ in range(_COUPLED_ROUNDS if len(by_importance) > 1 else 1):
            for control in reversed(by_importance):  # the most important is corrected last, so it stays exact
                tuning = self._tuning(control, channels[control.channel], intent)
                size_mm[:, control.axis] = corrected_mm(tuning, size_mm)
        size_mm = drawable_mm(size_mm, self.tables.domain)
        truncated = self._truncated(channels, size_mm, intent)
        return replace(first, values=size_mm, intent=replace(intent, truncated=truncated))

    def _controls(self, channels: tuple[Channel, ...]) -> tuple[Control, ...]:
        polarizations = tuple(channel.polarization_out for channel in channels)
        return controls(self.design.family.size_count, polarizations, self.idle_lead_rad)

    def _look_up(self, control: Control, channel: Channel, wanted: Wanted, offset_rad: float | None) -> Choice:
        co_polar = co_polar_reflection(self.tables.reflection, control.polarization)
        picker = Picker(self.tables, co_polar, self.tables.domain, channel.design_index, min(self.design.period_mm))
        rays = channel.rays
        cells = Cells(
            wanted.phase_rad[control.channel] + control.lead_rad, _weights(channel), rays.theta_rad, rays.phi_rad
        )
        # A true time delay would wrap its cells in the middle of a cycle, which is a jump in the layout.
        is_delayed = bool(self.true_time_delay) if self.design.family.is_cyclic_sweep else self.true_time_delay
        return picker.choose(cells, is_delayed, offset_rad)

    def _tuning(self, control: Control, channel: Channel, intent: Intent) -> Tuning:
        return Tuning(
            design=self.design,
            response=self.response,
            domain=self.tables.domain,
            table=self.tables,
            frequency_index=channel.design_index,
            axis=control.axis,
            jones=jones(control.polarization),
            theta_rad=channel.rays.theta_rad,
            phi_rad=channel.rays.phi_rad,
            wanted_rad=intent.required_rad[control.channel] + control.lead_rad,
        )

    def _truncated(self, channels: tuple[Channel, ...], size_mm: Floats, intent: Intent) -> Bools:
        """Return which cells miss a phase that their size was set for, in a polarization that is used."""
        first = channels[0]
        points = CellPoints.broadcast(size_mm, first.design_ghz, first.rays.theta_rad, first.rays.phi_rad)
        reflection = self.response.reflection(self.design, points)
        is_one_linear = len(channels) == 1 and first.polarization_out in ("x", "y")
        truncated = np.zeros(len(size_mm), dtype=bool)
        for control in self._controls(channels):
            if not is_one_linear or control.polarization == first.polarization_out:
                achieved_rad = np.angle(co_polar_reflection(reflection, control.polarization))
                truncated |= np.abs(wrap_rad(achieved_rad - intent.required_rad[control.channel])) > TRUNCATED_RAD
        return truncated


def _weights(channel: Channel) -> Floats:
    """Return (n,): each cell's share of the co-polar field."""
    field = np.abs(channel.co_polar_incident)
    return np.asarray(field / field.sum())


def _common_lead_rad(phase_rad: Floats, weight: Floats) -> float:
    """Return by how much the first channel's phases lead the second's, if that is the same all over."""
    lead = weight @ np.exp(1j * (phase_rad[0] - phase_rad[1]))
    if abs(lead) < _SAME_BEAM:
        message = "the x and y beams need different phases, and this family has one size for both"
        raise RfaError(WRONG_POLARIZATION(message, 'use family = "rectangle"', key="element.family"))
    return float(np.angle(lead))
