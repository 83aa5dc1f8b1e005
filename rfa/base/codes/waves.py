"""RFA980 to RFA984: a board under a plane wave."""

from rfa.base.diagnostics import Code

OF_A_FEED = Code("RFA980", "error", "A key or a column is for a feed, but a plane wave lights the board.")
OF_A_WAVE = Code("RFA981", "error", "A key or a column is for a plane wave, but a feed lights the board.")
CROSS_SECTION_MISSED = Code("RFA982", "error", "The cross-section or the efficiency is below what `[require]` asks.")
STRAY_LOBE_MISSED = Code("RFA983", "error", "The specular or another stray lobe is above what `[require]` allows.")
WAVE_MISSTATED = Code(
    "RFA984", "warning", "The model of radiation, or a wide margin, makes a reflector's figures wrong."
)
