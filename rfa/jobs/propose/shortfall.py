"""Why a request cannot be met: which limit binds, what can be reached within it, and what it would have to be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from rfa.analysis.proposal import Shortfall
from rfa.jobs.propose.cell_losses import CellLosses
from rfa.jobs.propose.cells import Cell, first_cells, usual_period_mm
from rfa.jobs.propose.choice import Candidate, candidates, reach_dbi
from rfa.jobs.propose.estimates import Boards, Screened
from rfa.jobs.propose.fitting import Fitted
from rfa.jobs.propose.request import LEAST_MARGIN_MM, Request, flag
from rfa.jobs.propose.screening import screen
from rfa.jobs.propose.stacks import Process, StockStack
from rfa.jobs.rounding import significant
from rfa.stages.cache.store import Store

_IDEAL_DOUBT_DB = 0.3  # by which real cells on a small board can pass the estimate for ideal ones
_PRINTED_LOSS_DB, _PRINTED_BAND_LOSS_DB = 0.5, 0.3  # typical, where no cell has been solved
_SPARE_DB = 0.3  # a remedy should not be marginal
_BAND_SHARES = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05)
_OF_OPTICS = ("max_size_mm", "max_height_mm", "band_ghz", "theta_deg", "max_axial_ratio_db")
_OF_CELLS = ("max_layers", "materials", "process", "min_feature_mm")


def physical_shortfall(request: Request) -> Shortfall | None:
    """Return why even ideal cells cannot meet the request, if so. No cell is solved."""
    ideal_dbi = _reach_dbi(_stand_in(request, 0.0), request)
    if ideal_dbi + _IDEAL_DOUBT_DB >= request.gain_dbi:
        return None
    loss_db = _PRINTED_LOSS_DB + _PRINTED_BAND_LOSS_DB * (request.band_ghz is not None)
    remedies = dict(_optical_remedies(request, None, loss_db))
    reason = f"with ideal cells and the best feed, the gain would be {ideal_dbi:.1f} dBi"
    if not math.isfinite(ideal_dbi):
        reason = "no board of at least 7 cells across, with its feed clear of the beam, fits the limits"
    if request.max_size_mm is not None and (area_dbi := request.area_bound_dbi(request.max_size_mm)) < request.gain_dbi:
        board = f"a board {request.max_size_mm:g} mm square"
        reason = f"{board} has at most {area_dbi:.1f} dBi at {request.required_ghz[0]:g} GHz, and {reason}"
    return _shortfall(request, remedies, ideal_dbi - loss_db, reason)


def searched_shortfall(
    request: Request, cells: Sequence[Screened], failures: Sequence[Fitted], store: Store
) -> Shortfall:
    """Return why the search found nothing. `cells` hold what the failed builds showed."""
    reach = _reach_dbi(cells, request)
    probes = [each.probe for each in failures if each.probe and not each.faults]
    faults = [fault for each in failures for fault in each.faults]
    if probes:
        reach = max(probe.level_dbi for probe in probes)
        reason = f"the best board that was built has {reach:.1f} dBi"
    elif faults:
        reach, reason = (
            -math.inf,
            f"each of the {len(failures)} boards that were built has a fault, such as: {faults[0]}",
        )
    elif math.isfinite(reach):
        reason = f"the best of the printed cells would give about {reach:.1f} dBi"
    else:
        reason = "no cell that can be etched on a stock laminate sets the phase well enough"
    remedies = dict(_cell_remedies(request, store))
    if cells and (probes or not faults):
        remedies = dict(_optical_remedies(request, cells, 0.0)) | remedies
    if request.is_circular and any("axial ratio" in fault for fault in faults):
        remedies["max_axial_ratio_db"] = f"allow a higher {flag('max_axial_ratio_db')}"
    return _shortfall(request, remedies, reach, reason)


def _shortfall(request: Request, remedies: dict[str, str], reach_dbi: float, reason: str) -> Shortfall:
    """Where no one limit is to blame, all that were stated are."""
    reachable_dbi = math.floor(10 * (reach_dbi - _SPARE_DB)) / 10 if math.isfinite(reach_dbi) else None
    stated = tuple(name for name in (*_OF_OPTICS, *_OF_CELLS) if getattr(request, name))
    ways = list(remedies.values())
    if not ways and len(stated) > 1:
        ways.append(f"ease more than one of {' and '.join(map(flag, stated))}")
    if not stated or (not ways and reachable_dbi is None):
        ways.append(
            "write a spec of your own, as the search keeps to stock laminates, 120,000 cells and 19 by 19 tiles"
        )
    if reachable_dbi is not None:
        ways.append(f"ask for about {reachable_dbi:g} dBi")
    return Shortfall(tuple(remedies) or stated or ("ghz", "gain_dbi"), reachable_dbi, reason, tuple(ways))


def _optical_remedies(request: Request, cells: Sequence[Screened] | None, loss_db: float) -> Iterator[tuple[str, str]]:
    """Yield each limit that binds, and how to ease it. With no cells, one that loses `loss_db` stands for them."""

    def cells_for(eased: Request) -> list[Screened]:
        return _stand_in(eased, loss_db) if cells is None else [_read_at(each, request, eased) for each in cells]

    def meeting(eased: Request) -> list[Candidate]:
        pool = cells_for(eased)
        return candidates(pool, eased) if _reach_dbi(pool, eased) >= eased.gain_dbi + _SPARE_DB else []

    def is_soundly_met(eased: Request) -> bool:
        every = [Boards(each, eased) for each in cells_for(eased)]
        return any((each.is_sound & each.has_reserve).any() for each in every if len(each.sides_mm))

    if request.max_size_mm and (found := meeting(replace(request, max_size_mm=None))):
        needed_mm = min(each.design.side_mm for each in found) + 2 * LEAST_MARGIN_MM
        yield "max_size_mm", f"raise {flag('max_size_mm')} to about {_rounded_up(needed_mm):g}"
    if request.max_height_mm and (found := meeting(replace(request, max_height_mm=None))):
        highest_mm = min(each.design.side_mm * each.design.placing.height_over_d for each in found)
        heights_mm = np.geomspace(1.1 * request.max_height_mm, max(highest_mm, 1.1 * request.max_height_mm), 6).tolist()
        needed_mm = next((mm for mm in heights_mm if meeting(replace(request, max_height_mm=mm))), highest_mm)
        yield "max_height_mm", f"raise {flag('max_height_mm')} to about {_rounded_up(needed_mm):g}"
    if request.band_ghz and meeting(replace(request, band_ghz=None)):
        narrower = [replace(request, band_ghz=band) for band in _narrower_bands(request)]
        met = chain(filter(is_soundly_met, narrower), filter(meeting, narrower))
        band = next((each.band_ghz for each in met), None)
        narrowed = f"narrow {flag('band_ghz')} to about {band[0]:g},{band[1]:g}" if band else None
        yield "band_ghz", narrowed or f"leave out {flag('band_ghz')}"
    if request.theta_deg is not None and meeting(replace(request, theta_deg=None, phi_deg=None)):
        yield "theta_deg", f"leave out {flag('theta_deg')}, so that the beam is the feed's mirror image"
    if request.is_circular and cells and meeting(replace(request, max_axial_ratio_db=20.0)):
        yield "max_axial_ratio_db", f"allow a higher {flag('max_axial_ratio_db')}"


def _cell_remedies(request: Request, store: Store) -> Iterator[tuple[str, str]]:
    tried = set(first_cells(request))
    for name, eased, words in (
        ("max_layers", replace(request, max_layers=None), f"raise {flag('max_layers')} to 2"),
        ("materials", replace(request, materials=()), f"leave out {flag('materials')}"),
        ("process", replace(request, process=None), f"allow {flag('process')} fine"),
        ("min_feature_mm", replace(request, min_feature_mm=None), f"allow a finer {flag('min_feature_mm')}"),
    ):
        new = [cell for cell in first_cells(eased) if cell not in tried]
        if new and _reach_dbi(screen(new, eased, store), eased) >= request.gain_dbi + _SPARE_DB:
            yield name, words


def _narrower_bands(request: Request) -> Iterator[tuple[float, float]]:
    for share in _BAND_SHARES:
        low_ghz, high_ghz = (request.ghz + share * (end - request.ghz) for end in request.band_ghz or ())
        yield min(significant(low_ghz, 4), request.ghz), max(significant(high_ghz, 4), request.ghz)


def _read_at(screened: Screened, request: Request, eased: Request) -> Screened:
    """Return a cell with its losses at another request's frequencies."""
    loss_db = np.interp(eased.screened_ghz, request.screened_ghz, screened.losses.loss_db)
    return replace(screened, losses=replace(screened.losses, loss_db=loss_db))


def _stand_in(request: Request, loss_db: float) -> list[Screened]:
    """Return a cell that loses so much at every frequency, and whose period is too short to limit anything."""
    period_mm = 0.9 * usual_period_mm(request)
    if request.max_size_mm is not None:
        room_mm = request.max_size_mm - 2 * LEAST_MARGIN_MM
        period_mm = room_mm / math.ceil(room_mm / period_mm) * (1 - 1e-6)
    cell = Cell("patch", StockStack(()), Process("standard", 0.0), period_mm)
    return [Screened(cell, CellLosses(np.full(len(request.screened_ghz), loss_db)))]


def _reach_dbi(cells: Sequence[Screened], request: Request) -> float:
    return max((reach_dbi(Boards(each, request)) for each in cells), default=-math.inf)


def _rounded_up(length_mm: float) -> float:
    step_mm = 10.0 ** (math.floor(math.log10(length_mm)) - 1) / 2
    return significant(math.ceil(length_mm / step_mm) * step_mm)
