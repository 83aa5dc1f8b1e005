"""Findings about the feed, the antenna's figures and their tolerance: 500 to 599."""

from rfa.base.diagnostics import Code

FEED_BEHIND_BOARD = Code("RFA501", "error", "The feed is on or behind the board.")
FEED_TOO_LOW = Code("RFA502", "error", "The feed all but touches the board; its position may be in metres.")
FEED_AIMED_OFF = Code("RFA503", "warning", "The feed is aimed off the aperture.")
HORN_IMPOSSIBLE = Code("RFA504", "error", "No horn has these dimensions, or this gain.")
HORN_CUT_OFF = Code("RFA505", "error", "The horn's waveguide carries no wave at a frequency analysed.")
HORN_OUT_OF_BAND = Code("RFA506", "warning", "The horn's waveguide is used outside its band.")
HORN_ONE_POLARIZATION = Code("RFA507", "warning", "A rectangular horn is asked for two polarizations.")
NO_CELLS = Code("RFA508", "error", "The keep-outs leave no cell.")
NO_ILLUMINATION = Code("RFA509", "error", "Almost none of the feed's power reaches the cells.")
FEED_NEAR_FIELD = Code("RFA510", "warning", "A far-field model of the feed is used in its near field.")
FEED_SPILLS = Code("RFA511", "warning", "Most of the feed's power misses the aperture.")
GRAZING_INCIDENCE = Code("RFA512", "warning", "Well-lit cells are struck at a grazing angle.")
FEED_SPOT_TOO_SMALL = Code("RFA513", "error", "The feed lights a spot that the cells are too coarse to sample.")
HORN_FLARES_WIDELY = Code("RFA514", "warning", "The horn flares too widely for its model.")
TAPER_OUT_OF_REACH = Code("RFA515", "error", "No beamwidth or distance of this feed gives the edge taper asked for.")

FEED_BLOCKS = Code("RFA520", "warning", "The feed's shadow costs noticeable gain.")
TRUNCATION_COSTS = Code("RFA521", "warning", "Cells whose phase no size gives cost noticeable gain.")
STRAY_PEAK = Code("RFA522", "warning", "The pattern's highest lobe is not the beam asked for.")
PATTERN_TOO_FINE = Code(
    "RFA523", "error", "The aperture is too many wavelengths across for its pattern to be searched."
)

REQUIREMENT_UNMEASURABLE = Code("RFA530", "error", "A requirement bounds a figure that this design does not have.")
REQUIREMENT_ODD_SIGN = Code("RFA531", "warning", "A bound on a level below the peak is positive.")
GAIN_MISSED = Code("RFA540", "error", "The gain or aperture efficiency is below what `[require]` asks.")
SIDELOBE_MISSED = Code("RFA541", "error", "A sidelobe is above what `[require]` allows.")
POLARIZATION_MISSED = Code("RFA542", "error", "The cross-polar level or axial ratio is above what `[require]` allows.")
MASK_MISSED = Code("RFA543", "error", "The pattern breaks its mask by more than `[require]` allows.")
BEAM_MISSED = Code("RFA544", "error", "The beam's pointing or width is outside what `[require]` allows.")
BANDWIDTH_MISSED = Code("RFA545", "error", "The gain bandwidth is below what `[require]` asks.")
BLOCKAGE_MISSED = Code("RFA546", "error", "The blockage is above what `[require]` allows.")
TRUNCATION_MISSED = Code("RFA547", "error", "More cells are truncated than `[require]` allows.")
YIELD_MISSED = Code("RFA548", "error", "The yield is below what `[require]` asks.")

YIELD_UNCERTAIN = Code("RFA560", "warning", "The yield is met, but the trials are too few to be sure of it.")
TOLERANCE_UNUSED = Code("RFA561", "warning", "A tolerance has nothing to act on.")
