"""RFA870 to RFA899: measurements, and the fit to them."""

from rfa.base.diagnostics import Code

BAD_MEASUREMENT = Code("RFA870", "error", "A measurement lacks something, or its keys do not suit its kind.")
