"""What each use asked of a layout that serves several, so that its phase errors show what the sharing costs it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rfa.base.arrays import Complexes, wrap_rad
from rfa.layout.cells import Intent, Layout, Sampling
from rfa.selection.free.design import covered_rad
from rfa.selection.joint.uses import Use

_MISSED_RAD = np.radians(20)


def noted_layouts(
    layout: Layout,
    uses: Sequence[Use],
    reflections: Complexes,
    reachable: Complexes,
    *,
    sampling: Sampling | None = None,
) -> tuple[Layout, ...]:
    """At each use's design frequency, `reflections` are the cells', (U, n, 2, 2), and `reachable` the family's."""
    intents = (_intent(layout, *each) for each in zip(uses, reflections, reachable, strict=True))
    return tuple(replace(layout, intent=replace(intent, sampling=sampling)) for intent in intents)


def _intent(layout: Layout, use: Use, reflection: Complexes, reachable: Complexes) -> Intent:
    achieved = np.array([channel.co_polar_reflection(reflection) for channel in use.channels])
    amplitude = np.abs([channel.co_polar_incident for channel in use.channels])
    offset_rad = np.angle((amplitude * achieved * np.exp(-1j * use.wanted.phase_rad)).sum(axis=1))
    required_rad = wrap_rad(use.wanted.phase_rad + offset_rad[:, None])
    # The optimiser's goal is the mask, not its starting phases, so the phases that it chose count as required.
    is_shaped = np.array([target.mask is not None for target in use.goal.targets])
    required_rad = np.where(is_shaped[:, None], np.angle(achieved), required_rad)
    misses = (np.abs(wrap_rad(np.angle(achieved) - required_rad)) > _MISSED_RAD).any(axis=0)
    return Intent(
        required_rad=required_rad,
        offset_rad=offset_rad,
        truncated=misses & layout.at_bounds,
        phase_range_rad=covered_rad(np.angle(use.channels[0].co_polar_reflection(reachable)), _MISSED_RAD),
        delay_range_rad=use.wanted.delay_range_rad,
        delay_turns=None,
        follows_patterns=bool(is_shaped.all()),
    )
