"""RFA870 to RFA899: measurements, and the fit to them."""

from rfa.base.diagnostics import Code

BAD_MEASUREMENT = Code("RFA870", "error", "A measurement lacks something, or its keys do not suit its kind.")
NOTHING_MEASURED = Code("RFA871", "error", "A fit has no measurement, or no layout.")
NOT_EXPLAINED = Code("RFA875", "error", "No errors of the kinds that are fitted explain a measurement.")
PARTLY_EXPLAINED = Code("RFA876", "warning", "The fit leaves a systematic part of a measurement unexplained.")
ERROR_UNLIKELY = Code("RFA877", "warning", "A fitted error is larger than a board or a range is likely to have.")
FIT_AMBIGUOUS = Code("RFA878", "warning", "The fit did not settle, or other errors explain the data as well.")
FIT_TOO_WIDE = Code("RFA879", "warning", "The measurements say too little to correct the board.")
CONFOUNDED = Code("RFA880", "note", "The measurements cannot tell some errors apart.")
NOT_SEEN = Code("RFA881", "note", "The measurements say little of some errors.")
FIT_IS_PERIODIC = Code("RFA882", "note", "The board cannot be solved whole, so the fit uses the periodic model.")
CORRECTION_FAILS = Code("RFA885", "warning", "The corrected spec needs an edit before it gives a better board.")
