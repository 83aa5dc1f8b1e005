"""Beams, masks and their synthesis: RFA400 to RFA449."""

from rfa.base.diagnostics import Code

BEYOND_HORIZON = Code("RFA400", "error", "A beam or a null points along or behind the board.")
