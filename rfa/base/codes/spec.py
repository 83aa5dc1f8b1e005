"""Mistakes in the text of a spec, and the checks that span its tables."""

from rfa.base.diagnostics import Code

UNREADABLE_FILE = Code("RFA101", "error", "A spec, or a file that it names, cannot be read.")
BAD_SYNTAX = Code("RFA102", "error", "The text is not valid TOML or JSON.")
DUPLICATE_KEY = Code("RFA103", "error", "A key or a table is given twice.")
UNKNOWN_KEY = Code("RFA104", "error", "A key is not one that its table takes.")
MISSING_KEY = Code("RFA105", "error", "A key or a table that has no default is absent.")
WRONG_TYPE = Code("RFA106", "error", "A value is of the wrong kind, such as text for a number, or is not finite.")
OUT_OF_RANGE = Code("RFA107", "error", "A number, or the length of a list, is outside what its key allows.")
UNKNOWN_CHOICE = Code("RFA108", "error", "A value is not among those that its key allows.")
INVALID_VALUE = Code("RFA109", "error", "A value breaks a rule of its table, such as a range that does not rise.")
NEWER_FORMAT = Code("RFA110", "error", "The file's `format` is newer than this release reads.")
BAD_OVERRIDE = Code("RFA111", "error", "A `--set` is not a dotted key and a TOML value, or leads nowhere.")
INPUT_TOO_LARGE = Code("RFA112", "error", "An input is past a limit on size, nesting, cells or frequencies.")
KEYS_SUPERSEDED = Code("RFA113", "note", "A `--set` takes the place of other keys in the file.")
LENGTH_UNIT = Code("RFA120", "error", "A length is far too small for the wavelength, as if it were in metres.")
ODD_LENGTH = Code("RFA121", "warning", "A length is unusual for the wavelength, as if it were in another unit.")
FREQUENCY_UNIT = Code("RFA122", "error", "A frequency looks as if it were in Hz, kHz or MHz.")
OUTSIDE_BAND = Code("RFA123", "warning", "The design frequency lies outside the band, or `points` does not suit it.")
GRATING_LOBE = Code("RFA130", "warning", "The period lets a grating lobe of the beam into visible space.")
SECOND_MODE = Code("RFA131", "warning", "A second Floquet mode propagates at some cell's angle of incidence.")
