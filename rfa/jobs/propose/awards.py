"""From the builds that meet a request to its proposals: their figures, and which is best at what."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rfa.analysis.proposal import AIMS, Aim, Proposal
from rfa.analysis.results import Check, Tolerance
from rfa.base.arrays import power_db
from rfa.jobs.propose.fitting import level_dbi
from rfa.jobs.propose.request import Request
from rfa.jobs.propose.spec_tables import Design, board_mm
from rfa.stages.runner import Run

NAMES = (*AIMS, "alternative")

_ELEMENT_WORDS = {
    "patch": "patches",
    "ring-patch": "ring-patches",
    "dipoles": "triple dipoles",
    "stacked-patch": "stacked patches",
    "split-ring": "turned split rings",
}
_RANKINGS: dict[Aim, Callable[[Proposal], tuple[float, ...]]] = {  # the least wins
    "smallest": lambda each: (each.aperture_mm, each.height_mm, each.relative_cost),
    "cheapest": lambda each: (each.relative_cost, each.board_mm),
    "widest-band": lambda each: (-each.bandwidth_ghz, each.gain_dbi - each.lowest_gain_dbi),
    "best-yield": lambda each: (-each.yield_fraction, each.tolerance_loss_db),
}


def measured(design: Design, run: Run, request: Request) -> Proposal:
    """Return a build's figures, with no name yet, and its cost in a unit of its own."""
    check: Check = run.artifact("check")
    tolerance: Tolerance = run.artifact("tolerance")
    cell, placing = design.cell, design.placing
    channel = run.artifact("requirement").channels[0]
    at_design = [each.figures[check.design_index] for each in check.channels]
    low_ghz, high_ghz = request.required_ghz[0], request.required_ghz[-1]
    in_band = [figures for each in check.channels for figures in each.figures if low_ghz <= figures.ghz <= high_ghz]
    bands = [band for each in check.channels for band in each.bandwidths if band.drop_db == 1]
    band = min(bands, key=lambda each: each.width_ghz)
    spread = next(each for each in tolerance.spreads if each.key == "min_gain_dbi")
    side_mm = board_mm(design.side_mm, request)
    return Proposal(
        name="",
        wins=(),
        element=_ELEMENT_WORDS[cell.kind],
        stack=str(cell.stack),
        layers=len(cell.stack.sheets),
        process=cell.process.name,
        cells=len(channel.sites),
        aperture_mm=design.side_mm,
        is_round=placing.is_round,
        board_mm=side_mm,
        tiles=len(run.artifact("geometry").board.tiles),
        height_mm=float(channel.source.position_mm[2]),
        f_over_d=placing.f_over_d,
        offset_deg=placing.offset_deg,
        feed_gain_dbi=float(power_db(channel.source.gain(request.ghz, channel.polarization_in))),
        theta_deg=placing.theta_deg,
        phi_deg=placing.phi_deg,
        gain_dbi=min(each.gain_dbi for each in at_design),
        lowest_gain_dbi=min(each.gain_dbi for each in in_band),
        blockage_db=max(each.blockage_db for each in in_band),
        margin_db=level_dbi(check, request) - request.gain_dbi,
        gain_uncertainty_db=run.artifact("reliability").gain_db,
        aperture_efficiency=min(each.aperture_efficiency for each in at_design),
        sidelobe_db=max(each.sidelobe_db for each in at_design),
        cross_polar_db=max(each.cross_polar_db for each in at_design),
        axial_ratio_db=max((each.axial_ratio_db for each in in_band if each.axial_ratio_db is not None), default=None),
        bandwidth_ghz=band.width_ghz,
        bandwidth_is_open=band.open_ended,
        yield_fraction=tolerance.yield_fraction,
        tolerance_loss_db=max(spread.nominal - spread.percentiles["p5"], 0.0),
        relative_cost=cell.price * side_mm**2,
    )


def awarded(built: Sequence[Proposal], are_plain: Sequence[bool]) -> dict[int, Proposal]:
    """Return, by their place in `built`, those that are best at something, each named after its first aim.

    One more is kept if it alone is on a single microwave laminate, or if there would otherwise be no choice.
    """
    places = range(len(built))
    winners = {aim: min(places, key=lambda place: ranking(built[place])) for aim, ranking in _RANKINGS.items()}
    kept = list(dict.fromkeys(winners.values()))
    others = sorted(set(places) - set(kept), key=lambda place: (not are_plain[place], built[place].board_mm, place))
    if others and (len(kept) == 1 or (are_plain[others[0]] and not any(are_plain[place] for place in kept))):
        kept.append(others[0])
    least_cost = built[winners["cheapest"]].relative_cost
    proposals = {}
    for place in kept:
        wins = tuple(aim for aim in AIMS if winners[aim] == place)
        name = wins[0] if wins else NAMES[-1]
        proposals[place] = replace(
            built[place], name=name, wins=wins, relative_cost=built[place].relative_cost / least_cost
        )
    return proposals
