"""Sizes optimised against the patterns themselves.

Each cell enters with its full reflection at its own incidence. One at an end of the range may move a turn away. One
whose reflection changes three times faster with size than at normal incidence is on a narrow resonance, and is moved
off it. The search ends on cells that are solved afresh. A cell stays truncated if it was and has not moved, and becomes
so if it is pressed against an end of the range.

Errors of size scatter power as the square of the cells' slopes. So `optimize_yield` keeps every amplitude 2.5 standard
deviations of that scatter inside its bounds, which also moves cells to gentler parts of their curve.
"""
