"""RFA3xx: the board and its fabrication rules."""

from rfa.base.diagnostics import Code

GAP_TOO_NARROW = Code("RFA301", "error", "A gap, inside a cell or between two, is narrower than `min_feature_mm`.")
TRACK_TOO_NARROW = Code("RFA302", "error", "A track is narrower than `min_feature_mm`.")
COPPER_NEAR_EDGE = Code("RFA303", "error", "Copper is nearer to a board's or tile's edge than `edge_clearance_mm`.")
COPPER_NEAR_HOLE = Code("RFA304", "error", "Copper is nearer to a hole than `hole_clearance_mm`.")
HOLE_NEAR_EDGE = Code("RFA305", "error", "A hole is nearer to a board's or tile's edge than `edge_clearance_mm`.")
HOLE_NEAR_HOLE = Code("RFA306", "error", "Two holes are nearer to each other than `hole_clearance_mm`.")
HOLE_TOO_SMALL = Code("RFA307", "error", "A hole is smaller than `min_hole_mm`.")

HOLE_OFF_BOARD = Code("RFA320", "error", "A mounting hole is not on the board.")
KEEP_OUT_TOO_SMALL = Code("RFA321", "error", "A keep-out is smaller than its hole.")
PANEL_TOO_SMALL = Code("RFA322", "error", "The panel cannot hold a cell and its margin, or needs too many tiles.")
CORNER_DOES_NOT_FIT = Code("RFA323", "error", "The corner radius does not fit the board.")
BOARD_TOO_LARGE = Code("RFA324", "error", "The board is too large for the coordinates of a fabrication file.")

NO_ROOM_FOR_ALIGNMENT = Code("RFA340", "warning", "The margin has no room for the alignment holes.")
NO_ROOM_FOR_MARKS = Code("RFA341", "note", "The margin has no room for the orientation mark or the fiducials.")
