"""Beams, masks and their synthesis: RFA400 to RFA449."""

from rfa.base.diagnostics import Code

BEYOND_HORIZON = Code("RFA400", "error", "A beam or a null points along or behind the board.")
BEAM_IN_NULL = Code("RFA401", "error", "A beam points into a null region, or at another beam.")
NOT_DUAL = Code("RFA402", "error", "`beam_y` is given, but the feed is not dual-polarized.")
NO_TOLERANCE = Code("RFA403", "error", "`optimize_yield` is asked for without an etch tolerance.")
SETTING_UNUSED = Code("RFA404", "warning", "A setting of the beam or its synthesis has no effect here.")

MASK_COLUMNS = Code("RFA410", "error", "A mask's columns are missing, unknown or contradictory.")
MASK_CROSSED = Code("RFA411", "error", "A mask's lower bound is above its upper bound, or above the peak.")
MASK_INVISIBLE = Code("RFA412", "error", "A mask's point is outside visible space.")
MASK_EMPTY = Code("RFA413", "error", "A mask has no bound, or nowhere for the beam to be.")
MASK_REPEATS = Code("RFA414", "warning", "A mask gives one direction more than once.")
MASK_SPARSE = Code("RFA415", "warning", "A mask's points are too far apart to hold the pattern between them.")

BAD_OUTLINE = Code("RFA420", "error", "An outline is not GeoJSON, has no area, or is not in degrees.")
OUT_OF_SIGHT = Code("RFA421", "error", "The coverage cannot be seen from the antenna.")
PARTLY_HIDDEN = Code("RFA422", "warning", "Part of the coverage is behind the Earth's limb, and is left out.")
ISLANDS_LEFT_OUT = Code("RFA423", "warning", "Small, distant parts of the coverage are left out.")

APERTURE_TOO_SMALL = Code("RFA430", "warning", "The aperture is too small for the mask.")
MASK_MISSED = Code("RFA431", "warning", "The best phases found do not meet the mask.")
