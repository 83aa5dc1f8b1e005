"""How measurements differ from their predictions, as rows for JSON."""

from typing import Any

from rfa.analysis.measured.overlay import Overlay, SweepOverlay
from rfa.antenna.polarization import spec_name
from rfa.antenna.quantity import Quantity


def cut_row(cut: Overlay, quantity: Quantity) -> dict[str, Any]:
    """A relative cut has no measured peak."""
    peak = quantity.key("peak_gain_dbi")

    def figures(values: dict[str, float | None], peak_key: str) -> dict[str, float | None]:
        return {peak_key if name == "peak_dbi" else name: value for name, value in values.items()}

    return {
        "kind": "cut",
        "label": cut.label,
        "ghz": cut.ghz,
        "polarization": spec_name(cut.polarization),
        "theta_deg" if cut.is_conical else "phi_deg": cut.fixed_deg,
        "relative": cut.relative,
        "measured": figures(vars(cut.measured), peak) | ({peak: None} if cut.relative else {}),
        "predicted": figures(vars(cut.predicted), peak),
        "difference": figures(cut.differences, quantity.key("peak_gain_db")),
        "rms_db": cut.rms_db,
    }


def sweep_row(sweep: SweepOverlay) -> dict[str, Any]:
    return {
        "kind": "gain",
        "label": sweep.label,
        "polarization": spec_name(sweep.polarization),
        "relative": sweep.relative,
        "frequencies_compared": len(sweep.differences_db),
        "mean_db": sweep.mean_db,
        "rms_db": sweep.rms_db,
    }
