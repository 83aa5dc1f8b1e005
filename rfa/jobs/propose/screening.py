"""Which cells are screened: a first set, then the neighbours of the best. Each result is cached."""

from collections.abc import Sequence
from dataclasses import dataclass

from rfa.base.parallel import parallel_map
from rfa.formats.results.cache_entry import pack, unpack
from rfa.jobs.propose.cell_losses import CellLosses, cell_losses
from rfa.jobs.propose.cells import Cell, first_cells, neighbours
from rfa.jobs.propose.choice import candidates, leaders, reach_dbi
from rfa.jobs.propose.estimates import Boards, Screened
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import cell_spec
from rfa.stages.cache.keys import content_key
from rfa.stages.cache.store import Store

_NEAREST_CELLS = 2  # whose neighbours are tried where none has the gain


@dataclass(frozen=True)
class _Record:
    losses: CellLosses | None


def search_cells(request: Request, store: Store) -> list[Screened]:
    first = first_cells(request)
    screened = screen(first, request, store)
    best = leaders(candidates(screened, request))
    if not best:
        nearest = sorted(screened, key=lambda each: -reach_dbi(Boards(each, request)))
        best = [each.cell for each in nearest[:_NEAREST_CELLS]]
    near = dict.fromkeys(each for cell in best for each in neighbours(cell, request) if each not in first)
    return screened + screen(list(near), request, store)


def screen(cells: Sequence[Cell], request: Request, store: Store) -> list[Screened]:
    """Return those of the cells that are of any use."""
    keys = {cell: _key(cell, request) for cell in cells}
    found = {cell: unpack(entry).losses for cell, key in keys.items() if (entry := store.get(key))}
    missing = [cell for cell in cells if cell not in found]

    def keep(index: int, losses: CellLosses | None) -> None:
        found[missing[index]] = losses
        store.put(keys[missing[index]], pack(_Record(losses)))

    parallel_map(cell_losses, [(cell, request) for cell in missing], "screening cells", on_result=keep)
    return [Screened(cell, found[cell]) for cell in cells if found[cell] is not None]


def _key(cell: Cell, request: Request) -> str:
    tables = cell_spec(cell, request)
    del tables["require"]["min_gain_dbi"]
    return content_key("screened", [tables, request.screened_ghz, request.phi_deg])
