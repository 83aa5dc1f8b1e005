"""Levels that lie below what a model can be trusted for, and how a page marks them."""

import math

from rfa.analysis.reliability import TRUSTED_DB
from rfa.report.widgets.chart import Span
from rfa.report.widgets.colours import GREY
from rfa.report.widgets.numbers import brief, fixed

DAGGER = "†"
UNTRUSTED = "below what the model can be trusted for"
FOOTNOTE = (
    f"{DAGGER} This rests on a level more than {brief(-TRUSTED_DB, 'dB')} under the peak, which is {UNTRUSTED}. "
    "Expect to measure worse."
)
_LEAST_FIELD = 10 ** (TRUSTED_DB / 20)
TRUSTED_AXIAL_RATIO_DB = 20 * math.log10((1 + _LEAST_FIELD) / (1 - _LEAST_FIELD))  # that of so much of the other hand


def marked(value: float | None, decimals: int, unit: str = "", floor: float | None = TRUSTED_DB) -> str:
    """Return a level as `fixed` does, with a dagger if it is under the floor."""
    is_untrusted = value is not None and floor is not None and value < floor
    return fixed(value, decimals, unit) + DAGGER * is_untrusted


def footnoted(caption: str, entries: object) -> str:
    """Return a caption, with the footnote if any of the entries, however nested, has a dagger."""
    return f"{caption} {FOOTNOTE}".strip() if DAGGER in repr(entries) else caption


def untrusted_span(peak_db: float = 0.0) -> Span:
    """Shade the levels of a chart that are too far under this peak."""
    return Span(UNTRUSTED.capitalize(), ((-math.inf, peak_db + TRUSTED_DB),), GREY, "y")
