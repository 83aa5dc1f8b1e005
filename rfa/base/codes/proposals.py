"""RFA830 to RFA848: requests for proposals."""

from rfa.base.diagnostics import Code

BAD_REQUEST = Code("RFA830", "error", "A request for proposals has a value that cannot be used.")
OUT_OF_REACH = Code("RFA831", "error", "No antenna was found that meets the request within its limits.")
THIN_MARGIN = Code("RFA832", "warning", "A proposal meets the request by less than the model's own uncertainty.")
LOW_YIELD = Code("RFA833", "warning", "Many boards of a proposal would miss the request, within the tolerances.")
LOW_EFFICIENCY = Code("RFA834", "warning", "The request can be met only by a board that is large for its gain.")
