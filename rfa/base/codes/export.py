"""RFA850 to RFA869: `rfa export`. RFA675 to RFA688: TICRA's .tep files."""

from rfa.base.diagnostics import Code

TEP_UNSUPPORTED = Code("RFA675", "error", "A .tep file is of a kind that rfa cannot read.")
TEP_FREQUENCIES = Code("RFA676", "error", "A .tep file of the older kind holds several frequencies, and names none.")
TEP_ANGLES = Code("RFA677", "error", "The angles asked for are not the even steps that a .tep file holds.")

BAD_TARGET = Code("RFA850", "error", "`rfa export` has no such format, or a flag does not go with it.")
NOTHING_TO_EXPORT = Code("RFA851", "error", "Ideal cells have no copper to export.")
STATES_NOT_DRAWN = Code("RFA852", "error", "A switchable cell has no circuit for a solver to model.")
BEYOND_OPENEMS = Code("RFA853", "error", "openEMS cannot solve this cell, angle or load.")
LOAD_ON_BORDER = Code("RFA854", "error", "A load lies across the boundary of the exported unit cell.")
FEED_APPROXIMATED = Code(
    "RFA855", "warning", "The source in the openEMS model follows the feed's pattern only roughly."
)
STAIRCASE = Code("RFA857", "warning", "The openEMS model has curved or slanted copper, which its mesh follows slowly.")
NOT_A_TABLE = Code("RFA856", "note", "The exported cell is one that `element.table` cannot take.")
