"""A reflector from the normal to 70 degrees, before and after optimising on the whole board.

It fails unless the optimised board beats the phase gradient, even with the power that the model makes at the rim taken
off. benchmarks/designs.md has the results.
"""

import math
import sys
import time

import rfa
from rfa.formats.text.rows import markdown_table

THETA_DEG = 70.0
COSINE = math.cos(math.radians(THETA_DEG))
GRADIENT_EFFICIENCY = 4 * COSINE / (1 + COSINE) ** 2  # of ideal cells
HEADINGS = ["Polarization", "Efficiency, %", "Specular, dB", "Highest stray lobe, dB", "Unexplained, %", "CPU, s"]


def spec_of(polarization):
    return {
        "frequency": {"design_ghz": 28.0},
        "aperture": {"cells": [32, 32], "period_mm": 3.8},
        "stack": [{"thickness_mm": 0.508, "permittivity": 3.55, "loss_tangent": 0.001}],
        "element": {"family": "patch"},
        "fabrication": {"min_feature_mm": 0.1},
        "feed": {"model": "plane-wave", "theta_deg": 0.0, "polarization": polarization},
        "beam": {"theta_deg": THETA_DEG},
        "synthesis": {"optimize_model": "whole-board"},
    }


def measured(polarization):
    """Return a row, and whether the board beats the phase gradient."""
    started = time.process_time()
    summary = rfa.design(spec_of(polarization), use_cache=False, jobs=1).summary
    (before,), (after,), (power,) = (summary[key] for key in ("unoptimised", "frequencies", "power_balance"))
    row = [
        polarization,
        f"{100 * before['efficiency']:.1f} → {100 * after['efficiency']:.1f}",
        *(f"{before[key]:.1f} → {after[key]:.1f}" for key in ("specular_db", "stray_lobe_db")),
        f"{100 * power['unexplained']:.1f}",
        f"{time.process_time() - started:.0f}",
    ]
    balanced = after["efficiency"] / (1 + max(-power["unexplained"], 0))
    return row, balanced > max(before["efficiency"], GRADIENT_EFFICIENCY)


def main():
    rows, wins = zip(*map(measured, ("y", "x")), strict=True)
    print(markdown_table(HEADINGS, rows, text_columns=1))
    sys.exit(0 if all(wins) else f"the phase gradient's {GRADIENT_EFFICIENCY:.1%} is not beaten")


if __name__ == "__main__":
    main()
