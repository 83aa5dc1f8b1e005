"""Codes 600 to 699: text, feed patterns, cell tables and exported fields."""

from rfa.base.diagnostics import Code

NOT_TEXT = Code("RFA601", "error", "A file is empty, or is not text.")
CODE_PAGE = Code("RFA602", "warning", "A file is not Unicode, and was read as Windows-1252.")
TOO_LARGE = Code("RFA603", "error", "A file is past one of the limits.")
BAD_NUMBER = Code("RFA604", "error", "A value is not a finite number, or could be read in two ways.")
BAD_ROW = Code("RFA605", "error", "A table has no data, or a row of the wrong length.")
BAD_COLUMN = Code("RFA606", "error", "A column is missing, repeated or ambiguous.")
BAD_LAYOUT = Code("RFA607", "error", "A file is cut short, or does not follow its format.")

PATTERN_UNUSABLE = Code("RFA620", "error", "A pattern file holds something other than a complex far field.")
PATTERN_COVERAGE = Code("RFA621", "error", "A pattern lacks the directions or the scale that the feed needs.")
PATTERN_FREQUENCY = Code("RFA622", "error", "A pattern file does not cover, or does not state, the frequencies.")
PATTERN_AXIS = Code("RFA623", "error", "A pattern does not point along its boresight, or has the wrong polarization.")
PHASE_CENTRE = Code("RFA624", "warning", "A pattern's phase centre is far from its origin.")
PATTERN_ASSUMED = Code("RFA625", "note", "What was done to complete, scale or turn a pattern.")
PATTERN_DOUBTFUL = Code("RFA626", "warning", "A pattern is used where it may not hold.")

TABLE_NO_PHASE = Code("RFA640", "error", "A cell table has no phase.")
TABLE_NO_SIZE = Code("RFA641", "error", "A cell table has no sweep of sizes, or several.")
TABLE_RANGE = Code("RFA642", "error", "A cell table does not cover the sizes, frequency or polarization needed.")
TABLE_VALUES = Code("RFA643", "error", "A cell table's values contradict each other, or are no reflections.")
TABLE_HELD = Code("RFA644", "warning", "A cell table is used at angles or frequencies that it does not hold.")
TABLE_CONVENTION = Code("RFA645", "warning", "A cell table seems to be in the opposite time convention.")
TABLE_ASSUMED = Code("RFA646", "note", "What was done to read, complete or smooth a cell table.")
TABLE_DOUBTFUL = Code("RFA648", "warning", "A cell table is too coarse, has gaps, or disagrees with rfa's solver.")

OUTPUT_REQUEST = Code("RFA660", "error", "A field or a measured cut is asked for where there is none.")
