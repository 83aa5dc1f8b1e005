"""RFA670 to RFA689, and RFA721 to RFA749: a layout that rfa is given."""

from rfa.base.diagnostics import Code

OFF_LATTICE = Code("RFA670", "error", "A cell of a layout is not at one of the aperture's sites.")
DUPLICATE_CELL = Code("RFA671", "error", "Two rows of a layout are at the same site.")
SIZE_DOES_NOT_FIT = Code("RFA672", "error", "A layout has a size that the family, the cell or its table does not.")
COLUMN_UNUSED = Code("RFA673", "warning", "A layout shapes its cells by a column that the family does not have.")
CELL_KEPT_OUT = Code("RFA674", "warning", "A layout has cells where a design of the same spec would have none.")

CELLS_MOVED = Code("RFA721", "warning", "Cells of a layout lie off the lattice, and are analysed where they are.")
MOVED_CELLS_NOT_PAIRED = Code("RFA722", "error", "The model needs every cell on the lattice, and the layout's are not.")
ARTWORK_READ = Code("RFA723", "note", "How a Gerber or DXF was read: its layers, its centre and what was ignored.")
BAD_GERBER = Code("RFA724", "error", "A Gerber file is damaged, or has a command that rfa does not know.")
NO_ARTWORK = Code("RFA725", "error", "A layout's archive, folder or drawing has no copper that can be read.")
LAYERS_UNCLEAR = Code(
    "RFA726", "error", "It is not clear which layers hold the cells, or from which side they are seen."
)
UNIT_INFERRED = Code("RFA727", "warning", "A layout's DXF states no unit, or an impossible one, and its size decides.")
OTHER_LATTICE = Code("RFA728", "error", "The copper of a layout lies on another lattice than the spec's.")
OTHER_FAMILY = Code("RFA729", "error", "Over a tenth of a layout's cells are no shapes of the spec's family.")
OTHER_EXTENT = Code("RFA730", "error", "The copper of a layout has other rows or columns than the aperture.")
COPPER_UNMATCHED = Code("RFA731", "warning", "Some copper in the aperture is no shape of the family, and is left out.")
SITES_EMPTY = Code("RFA732", "warning", "A Gerber or DXF has no cell at some of the aperture's sites.")
OTHER_WIDTH = Code("RFA733", "warning", "A layout's copper is wider or narrower throughout than the family's.")
ARTWORK_NOT_PAIRED = Code(
    "RFA734", "error", "Copper cannot tell the phases of ideal cells, or the states of switched ones."
)
KEY_UNUSED = Code("RFA735", "warning", "`[layout]` has keys for a Gerber or DXF, and its file is a table.")
