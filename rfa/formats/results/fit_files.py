"""fit.json, the tables of phase errors, and a fit's estimates as text."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rfa.analysis.fit.misfit import VERDICTS, Misfit, Verdict
from rfa.analysis.fit.outcome import Outcome
from rfa.analysis.fit.phase_map import PhaseMap
from rfa.analysis.fit.uncertainty import COVERAGE, Estimate, confounded_groups
from rfa.analysis.measured.overlay import Overlay
from rfa.antenna.quantity import Quantity
from rfa.base.diagnostics import Diagnostic
from rfa.base.version import VERSION
from rfa.formats.results.measured_rows import cut_row, sweep_row
from rfa.formats.results.summary import write_summary
from rfa.formats.text.rows import markdown_table, write_rows_csv

FIT_FORMAT = 1
INTERVAL = (
    f"Each uncertainty is {COVERAGE:g} standard deviations of the posterior, to either side, with every other unknown "
    "left free. So all the intervals hold together in about 19 fits of 20."
)
HEADINGS = ("Unknown", "Standing", "Drawn", "Fitted", "Change", "Uncertainty")
_MAP_COLUMNS = ("x_mm", "y_mm", "phase_error_deg", "explained_deg", "unexplained_deg", "unexplained_db", "field_db")


@dataclass(frozen=True)
class Corrected:
    """The spec of the second board."""

    file: str  # its name in the output folder
    text: str
    keys: dict[str, Any]  # those that the fit set, dotted
    gains_dbi: tuple[float, float] | None  # at the design frequency, if solved: the first board as drawn, and this one
    findings: tuple[Diagnostic, ...]


def fit_files(
    name: str, outcome: Outcome, findings: Sequence[Diagnostic], corrected: Corrected | None
) -> dict[str, bytes]:
    quantity, gains = outcome.quantity, outcome.gains
    maps = dict(zip(phase_map_stems(outcome.phase_maps), outcome.phase_maps, strict=True))
    overlays = [curve.overlay for curve in outcome.curves]
    content = {
        "format": FIT_FORMAT,
        "name": name,
        "rfa": VERSION,
        "explained": corrected is not None,
        "verdict": verdict_of(outcome, findings),
        "model": "periodic" if outcome.is_periodic else "whole-board",
        "interval": INTERVAL,
        "parameters": {each.name: _estimate(each) for each in outcome.estimates},
        "confounded": [[each.name for each in group] for group in confounded_groups(outcome.estimates)],
        "not_seen": [each.name for each in outcome.estimates if each.status == "not seen"],
        "correlation": outcome.correlation.round(4),
        "nuisances": {each.name: {"value": each.value, "uncertainty": each.uncertainty} for each in outcome.nuisances},
        "gain": {
            "ghz": gains.ghz,
            quantity.key("drawn_dbi"): gains.drawn_dbi,
            quantity.key("built_dbi"): gains.built_dbi,
            "remaining_loss_db": gains.remaining_loss_db,
        },
        "misfits": [_misfit(each) for each in outcome.misfits],
        "measured": [cut_row(each, quantity) if isinstance(each, Overlay) else sweep_row(each) for each in overlays],
        "phase_maps": [_phase_map(stem, each) for stem, each in maps.items()],
        "corrected": _corrected(corrected, quantity) if corrected else None,
        "solves": outcome.solves,
        "diagnostics": [{name: value for name, value in vars(finding).items() if value} for finding in findings],
    }
    files = {"fit.json": write_summary(content)} | {f"{stem}.csv": _map_csv(each) for stem, each in maps.items()}
    return files | ({corrected.file: corrected.text.encode(errors="replace")} if corrected else {})


def verdict_of(outcome: Outcome, findings: Sequence[Diagnostic]) -> Verdict:
    if any(finding.severity == "error" for finding in findings):
        return "not explained"
    return max((each.verdict for each in outcome.misfits), key=VERDICTS.index)


def phase_map_stems(maps: Sequence[PhaseMap]) -> list[str]:
    return ["phase-error" + (f"-{number}" if number > 1 else "") for number in range(1, len(maps) + 1)]


def picture_limit_deg(phases: PhaseMap) -> float:
    """Return where a map's colours end, either way."""
    return min(15.0 * math.ceil(3 * phases.rms_deg(phases.phase_error_deg) / 15 + 1e-9), 180.0)


def estimate_row(estimate: Estimate) -> list[str]:
    """Each figure is given to the second digit of the uncertainty."""
    decimals = max(1 - math.floor(math.log10(estimate.uncertainty)), 0)
    return [
        estimate.title + (f", {estimate.unit}" if estimate.unit else ""),
        estimate.status,
        f"{estimate.drawn:z.{decimals}f}",
        f"{estimate.value:z.{decimals}f}",
        f"{estimate.change:+z.{decimals}f}",
        f"±{estimate.uncertainty:.{decimals}f}",
    ]


def estimates_text(estimates: Iterable[Estimate]) -> str:
    return markdown_table(HEADINGS, [estimate_row(each) for each in estimates], text_columns=2)


def _estimate(estimate: Estimate) -> dict[str, Any]:
    value, uncertainty = estimate.value, estimate.uncertainty
    return {
        "drawn": estimate.drawn,
        "value": value,
        "change": estimate.change,
        "uncertainty": uncertainty,
        "interval": (value - uncertainty, value + uncertainty),
        **{name: getattr(estimate, name) for name in ("sigma", "sigma_alone", "prior_sigma")},
        "status": estimate.status,
        "confounded_with": estimate.confounded_with,
    }


def _corrected(corrected: Corrected, quantity: Quantity) -> dict[str, Any]:
    gains = zip(("first_drawn_dbi", "second_dbi"), corrected.gains_dbi or (), strict=False)
    return {"file": corrected.file, "keys": corrected.keys} | {quantity.key(key): value for key, value in gains}


def _misfit(misfit: Misfit) -> dict[str, Any]:
    names = ("verdict", "error", "systematic", "noise_db", "independent_samples", "outliers")
    measurement = misfit.measurement
    return {"label": measurement.label, "key": measurement.key} | {name: getattr(misfit, name) for name in names}


def _phase_map(stem: str, phases: PhaseMap) -> dict[str, Any]:
    return {
        "label": phases.label,
        "ghz": phases.ghz,
        "file": f"{stem}.csv",
        "picture": f"{stem}.png",
        "picture_limit_deg": picture_limit_deg(phases),
        "rms_deg": phases.rms_deg(phases.phase_error_deg),
        "unexplained_rms_deg": phases.rms_deg(phases.unexplained_deg),
    }


def _map_csv(phases: PhaseMap) -> bytes:
    columns = [getattr(phases, name).round(6 if name.endswith("_mm") else 2).tolist() for name in _MAP_COLUMNS]
    return write_rows_csv(_MAP_COLUMNS, zip(*columns, strict=True))
