"""From the estimates to the few boards worth building: the best for each aim, where those differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rfa.analysis.proposal import AIMS, Aim
from rfa.base.arrays import Bools, Floats
from rfa.jobs.propose.cells import Cell
from rfa.jobs.propose.estimates import Boards, Screened
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import Design

_NEAR_BEST_DB = 0.15  # of the most gain that the limits allow
_AMPLE_RANGE_RAD = np.radians(300)
_NARROWER_DB = 3.0  # the most that an alternative may lose over the span, beyond what the best does
_DOUBT_DB = 0.5  # a board estimated to miss by less is still built, if there is no better

# How much better a board must score than one already chosen, to be built as well.
_WORTH_BUILDING: dict[Aim, float] = {"smallest": 0.02, "cheapest": 0.1, "widest-band": 0.15, "best-yield": 0.04}

# A build's rough cost, in cold builds of a board of 800 ring-patches: for its tables, and for 1,000 cells.
_BUILD_COSTS = {"patch": (0.6, 0.18), "split-ring": (2.0, 2.0)}
_USUAL_BUILD_COST = (1.2, 0.16)
_TRIANGULAR_COST = 2.0
_BUDGET = 6.5


@dataclass(frozen=True)
class Candidate:
    """A board to build, and how the estimate expects its gain to follow its size."""

    screened: Screened
    design: Design
    sides_mm: Floats  # those that its placing may take
    level_dbi: Floats  # at each
    scores: dict[Aim, float]  # lower is better

    @property
    def cell(self) -> Cell:
        return self.screened.cell

    @property
    def build_cost(self) -> float:
        fixed, a_thousand = _BUILD_COSTS.get(self.cell.kind, _USUAL_BUILD_COST)
        cost = fixed + a_thousand * (self.design.side_mm / self.cell.period_mm) ** 2 / 1000
        return cost * (_TRIANGULAR_COST if self.cell.is_triangular else 1.0)


def candidates(cells: Sequence[Screened], request: Request) -> list[Candidate]:
    """Return each cell's best board for each aim.

    They are sound and have a reserve of gain, if any do. Failing that they have the reserve, or else the most gain.
    """
    every = [boards for screened in cells if len((boards := Boards(screened, request)).sides_mm)]
    for is_strict in (True, False):
        found: list[Candidate] = []
        for boards in every:
            usable = boards.is_sound if is_strict else boards.is_allowed
            found += _best_boards(boards, usable, request.gain_dbi + boards.reserve_db)
        if found:
            return found
    highest_dbi = max((reach_dbi(boards) for boards in every), default=-np.inf)
    if highest_dbi < request.gain_dbi - _DOUBT_DB:
        return []
    wanted_dbi = min(max(highest_dbi - _NEAR_BEST_DB, request.gain_dbi + _NEAR_BEST_DB), highest_dbi)
    return [each for boards in every for each in _best_boards(boards, boards.is_allowed, wanted_dbi)]


def reach_dbi(boards: Boards) -> float:
    return float(boards.level_dbi.max(where=boards.is_allowed, initial=-np.inf)) if len(boards.sides_mm) else -np.inf


def leaders(pool: Sequence[Candidate]) -> list[Cell]:
    """Return the cells that are best for some aim."""
    return list(dict.fromkeys(min(pool, key=lambda each: each.scores[aim]).cell for aim in AIMS if pool))


def worth_building(pool: Sequence[Candidate], built: Sequence[Candidate] = ()) -> list[Candidate]:
    """Return the best for each aim that none of the others serves as well, as far as the budget goes."""
    chosen = list(built)
    for aim in AIMS:
        left = _BUDGET - sum(each.build_cost for each in chosen)
        share = left / 2 if aim in ("smallest", "cheapest") else left  # the widest band often yields best too
        affordable = [each for each in pool if each.build_cost <= share]
        if pool and not affordable and len(chosen) < 2:
            least = min(each.build_cost for each in pool)
            affordable = [each for each in pool if each.build_cost <= 1.5 * least]
        best = min(affordable, key=lambda each: each.scores[aim], default=None)
        if best is None or (aim == "best-yield" and any(best.cell == each.cell for each in chosen)):
            continue  # the yield is the cell's
        if all(best.scores[aim] < each.scores[aim] - _WORTH_BUILDING[aim] for each in chosen):
            chosen.append(best)
    return [*chosen[len(built) :], *_alternative(pool, chosen)]


def _alternative(pool: Sequence[Candidate], chosen: Sequence[Candidate]) -> list[Candidate]:
    """Return the best on one microwave laminate, as most boards are made, if none is; or else a second choice."""
    left = _BUDGET - sum(each.build_cost for each in chosen)
    others = [each for each in pool if each.build_cost <= left and all(each.cell != one.cell for one in chosen)]
    others = [each for each in others if all(each.cell.stack != one.cell.stack for one in chosen)] or others
    fair_score = min((each.scores["widest-band"] for each in chosen), default=0.0) + _NARROWER_DB
    plain = [each for each in others if each.cell.stack.is_plain and each.scores["widest-band"] <= fair_score]
    if plain and len(chosen) < len(AIMS) and not any(each.cell.stack.is_plain for each in chosen):
        others = plain
    elif len(chosen) != 1:
        return []
    return sorted(others, key=lambda each: each.scores["smallest"] + 0.1 * each.scores["cheapest"])[:1]


def _best_boards(boards: Boards, usable: Bools, wanted_dbi: float) -> Iterator[Candidate]:
    """Each placing takes the smallest side that has the gain wanted."""
    meets = usable & (boards.level_dbi >= wanted_dbi)
    placings = np.flatnonzero(meets.any(axis=1))
    if not len(placings):
        return
    sides = meets[placings].argmax(axis=1)
    scores = {aim: values[placings, sides] for aim, values in _scores(boards).items()}
    screened = boards.screened
    for best in sorted({int(values.argmin()) for values in scores.values()}):
        placing, side_mm = placings[best], float(boards.sides_mm[sides[best]])
        design = Design(screened.cell, boards.optics.placings[placing], side_mm, screened.losses.size_mm)
        may_take = boards.is_allowed[placing] & (usable[placing] | (boards.sides_mm > side_mm))
        own_scores = {aim: float(values[best]) for aim, values in scores.items()}
        yield Candidate(screened, design, boards.sides_mm[may_take], boards.level_dbi[placing, may_take], own_scores)


def _scores(boards: Boards) -> dict[Aim, Floats]:
    """Return (P, S) for each aim. A score of 0.01 is worth 1 % of the board's side.

    Every aim bears a little of what an engineer would rather avoid: a long or steep feed arm, the sidelobes of a
    light taper, gain far beyond the request, a shadow, a dear stack, and phases that no size gives.
    """
    optics, screened = boards.optics, boards.screened
    size = np.log(boards.sides_mm / boards.request.least_side_mm)
    price = np.log(screened.cell.price)
    burden = (
        0.04 * optics.column("f_over_d")
        + 0.1 * np.maximum(optics.column("f_over_d") - 0.9, 0.0)
        - 0.008 * optics.column("taper_db")
        + 0.02 * np.maximum(6.0 - optics.column("taper_db"), 0.0)
        + 0.3 * np.maximum(boards.level_dbi - boards.request.gain_dbi - boards.reserve_db - 1.0, 0.0)
        + 0.0003 * np.abs(optics.column("offset_deg"))
        + 0.1 * boards.blockage_db
        + 0.01 * price
        + 0.04 * (screened.losses.range_rad < _AMPLE_RANGE_RAD)
    )
    return {
        "smallest": size + burden,
        "cheapest": price + 2 * (size + burden),
        "widest-band": boards.span_loss_db + 2 * (size + burden),
        "best-yield": screened.losses.tolerance_db + 0.4 * (size + burden),
    }
