"""The tables of measurements.md: the thesis' four prototypes, solved whole, beside what was measured.

`python -m benchmarks.measurements [prediction] [guesses] [fit]`; by default all. Only `fit` looks at the measurements.
"""

import sys
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks.chamber_figures import FIGURES, GHZ, Patterns
from benchmarks.prototypes import DESIGN_GHZ, FEED_MM, FOLDER, cell_sizes_mm
from benchmarks.shipped import run_of
from rfa.analysis.aperture_field import ApertureField
from rfa.analysis.whole_board.board import Board
from rfa.analysis.whole_board.channels import feed_illumination
from rfa.analysis.whole_board.illumination import Illumination
from rfa.analysis.whole_board.model import Model, prepare
from rfa.analysis.whole_board.radiator import BoardRadiator
from rfa.analysis.whole_board.solution import solve
from rfa.antenna.illumination import PlacedFeed
from rfa.antenna.sources.cos_q import CosQ
from rfa.antenna.sources.feed import FeedModel
from rfa.antenna.sources.horn import Horn
from rfa.base.arrays import Floats
from rfa.base.workers import one_blas_thread
from rfa.jobs.loading import load
from rfa.resolve.cell_design import cell_design
from rfa.spec.models.spec import Spec

SHIPPED = {"p1": "p1-patch", "p2": "p2-ring-patch", "p3": "p3-off-specular", "p4": "p4-sector-cosec"}
SHORT_HORN = Horn("pyramidal", (129.5, 101.2), (22.86, 10.16), 158.0)  # rfa's own for band = "X", gain_dbi = 20
FIT_NEARER_MM = (40.0, 90.0, 120.0)


@dataclass(frozen=True)
class Feed:
    """By default, that of the as-built specs."""

    model: FeedModel | None = None
    nearer_mm: float = 0.0  # of its phase centre to the board, along its axis
    aim_x_mm: float | None = None


@dataclass(frozen=True)
class Cells:
    """By default, those of the as-built specs."""

    extra_shift_deg: float = 0.0
    over_etch_mm: float = 0.0  # taken off every size
    method: str = "annealing"
    seed: int = 0
    is_shipped: bool = False  # the board that rfa designs from specs/


@dataclass(frozen=True)
class Case:
    feed: Feed = Feed()
    cells: Cells = Cells()


GUESSES = {
    "A shorter, wider horn of 20 dBi": Case(Feed(SHORT_HORN)),
    "The horn 25 mm further off": Case(Feed(nearer_mm=-25.0)),
    "The horn 25 mm nearer": Case(Feed(nearer_mm=25.0)),
    "The horn aimed at the board's centre": Case(Feed(aim_x_mm=0.0)),
    "Offsets 10° lower": Case(cells=Cells(extra_shift_deg=-10.0)),
    "Offsets 10° higher": Case(cells=Cells(extra_shift_deg=10.0)),
    "Every size 0.1 mm smaller": Case(cells=Cells(over_etch_mm=0.1)),
}
OTHER_ANTENNAS = {
    "The boards as built, cos-q feed": Case(Feed(CosQ(24.5, 24.5))),
    "The boards of specs/, horn": Case(cells=Cells(is_shipped=True)),
    "The boards of specs/, cos-q feed": Case(Feed(CosQ(24.5, 24.5)), Cells(is_shipped=True)),
}


@cache
def spec_of(name: str) -> Spec:
    return load(FOLDER / f"{name}.toml", None).spec


@cache
def as_built(name: str) -> Floats:
    """Return (n, 3): each cell's x, y and size."""
    return np.loadtxt(FOLDER / f"{name}.csv", delimiter=",", skiprows=1)


@cache
def model_of(name: str, ghz: float) -> Model:
    if name in ("p3", "p4"):  # they have p2's cell
        return model_of("p2", ghz)
    spec, cells = spec_of(name), as_built(name)
    smallest_mm, largest_mm = spec.element.size_mm
    board = Board.at(cell_design(spec, {}), cells[:, :2])
    return prepare(board, ghz, cells[:, 2:], ranges_mm=((smallest_mm - 0.1, largest_mm),))


def placed(feed: Feed) -> PlacedFeed:
    table = spec_of("p1").feed
    model = feed.model or Horn("pyramidal", table.aperture_mm, table.waveguide_mm, table.length_mm)
    aim_mm = table.aim_mm if feed.aim_x_mm is None else (feed.aim_x_mm, 0.0)
    at_focus = PlacedFeed.aimed(model, tuple(FEED_MM), aim_mm)
    return at_focus.moved((feed.nearer_mm - model.phase_centre_mm(DESIGN_GHZ)) * at_focus.boresight)


@cache
def illumination_of(feed: Feed, ghz: float) -> Illumination:
    """All four boards have the same lattice."""
    return feed_illumination(model_of("p1", ghz).board, ghz, placed(feed), ("x",))


@cache
def sizes_mm(name: str, cells: Cells) -> Floats:
    if cells.is_shipped:
        return run_of(SHIPPED[name])[1].artifact("layout").size_mm
    if replace(cells, over_etch_mm=0.0) == Cells():
        return as_built(name)[:, 2:] - cells.over_etch_mm
    redrawn = cell_sizes_mm(name, extra_shift_deg=cells.extra_shift_deg, method=cells.method, seed=cells.seed)
    return redrawn - cells.over_etch_mm


@cache
def solved(case: Case, name: str, ghz: float) -> ApertureField:
    solution = solve(model_of(name, ghz), sizes_mm(name, case.cells), illumination_of(case.feed, ghz))
    radiator = BoardRadiator.of(solution.reflected, "x")
    return ApertureField(radiator, radiator.wave_sources(0), np.empty((0, 2), dtype=complex), (420.0, 276.0))


def whole_board(case: Case) -> Patterns:
    return lambda name, ghz: solved(case, name, ghz)


@cache
def _periodic_run(name: str):
    return run_of(str(FOLDER / name), {"analysis.model": "periodic"})[1]


def periodic(name: str, ghz: float) -> ApertureField:
    run = _periodic_run(name)
    return run.artifact("periodic").field(0, run.artifact("requirement").channels[0], GHZ.index(ghz))


def print_row(*entries: str) -> None:
    print(f"| {' | '.join(entries)} |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_prediction() -> None:
    print_header("Figure", "Measured", "Whole board", "Periodic model")
    for figure in FIGURES:
        print_row(
            figure.title, figure.measured, *(f"{figure.of(each):.2f}" for each in (whole_board(Case()), periodic))
        )


def print_cases(first_title: str, cases: dict[str, Case]) -> None:
    figures = [figure for figure in FIGURES if figure.short_title]
    print_header(first_title, *(figure.short_title for figure in figures))
    for title, case in cases.items():
        print_row(title, *(f"{figure.of(whole_board(case)):.2f}" for figure in figures))


def print_p4_boards() -> None:
    figures = [figure for figure in FIGURES if figure.title.startswith("p4") and "mask" in figure.title]
    print_header("p4's phases", "Feed", *(figure.title for figure in figures))
    boards = {f"annealing, seed {seed}": Cells(seed=seed) for seed in range(3)} | {"auto": Cells(method="auto")}
    for title, cells in boards.items():
        for feed_name, feed in (("cos-q", Feed(CosQ(24.5, 24.5))), ("horn", Feed())):
            print_row(title, feed_name, *(f"{figure.of(whole_board(Case(feed, cells))):.2f}" for figure in figures))


def main(parts: list[str]) -> None:
    with one_blas_thread():
        if "prediction" in parts:
            print_prediction()
        if "guesses" in parts:
            print_cases("Case", {"As built": Case()} | GUESSES | OTHER_ANTENNAS)
            print_p4_boards()
        if "fit" in parts:
            print_cases("Horn nearer by, mm", {f"{mm:g}": Case(Feed(nearer_mm=mm)) for mm in FIT_NEARER_MM})


if __name__ == "__main__":
    main(sys.argv[1:] or ["prediction", "guesses", "fit"])
