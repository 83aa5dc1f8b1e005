"""RFA670 to RFA689, and RFA721 to RFA749: a layout that rfa is given."""

from rfa.base.diagnostics import Code

OFF_LATTICE = Code("RFA670", "error", "A cell of a layout is not at one of the aperture's sites.")
DUPLICATE_CELL = Code("RFA671", "error", "Two rows of a layout are at the same site.")
SIZE_DOES_NOT_FIT = Code("RFA672", "error", "A layout has a size that the family, the cell or its table does not.")
COLUMN_UNUSED = Code("RFA673", "warning", "A layout shapes its cells by a column that the family does not have.")
CELL_KEPT_OUT = Code("RFA674", "warning", "A layout has cells where a design of the same spec would have none.")

CELLS_MOVED = Code("RFA721", "warning", "Cells of a layout lie off the lattice, and are analysed where they are.")
MOVED_CELLS_NOT_PAIRED = Code("RFA722", "error", "The model needs every cell on the lattice, and the layout's are not.")
