"""How well `rfa.fit` finds hidden errors: `python -m benchmarks.fit [--trials N] [--boards ...] [--data ...]`.

Each trial draws errors, and makes the erroneous board as a user could: an edited spec and layout, solved whole by
`rfa.analyse`. A tilted range with noise measures it. The corrected spec is then designed, given the same errors, and
solved whole again.
"""

import argparse
import copy
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import rfa

SPECS = Path(__file__).parents[1] / "specs"
SMALL = {
    "name": "small",
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [16, 14], "period_mm": 13.0},
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch", "size_mm": [3.0, 11.0]},
    "feed": {"model": "cos-q", "q": 9.0, "position_mm": [-60.0, 0.0, 190.0]},
    "beam": {"kind": "pencil", "theta_deg": 0.0, "phi_deg": 0.0},
}
KA = SMALL | {
    "name": "ka",
    "frequency": {"design_ghz": 28.0},
    "aperture": {"cells": [24, 24], "period_mm": 5.0, "shape": "ellipse"},
    "stack": [{"thickness_mm": 0.508, "material": "RO4003C"}],
    "element": {"family": "patch", "size_mm": [1.0, 4.2]},
    "feed": {"model": "cos-q", "q": 8.0, "position_mm": [0.0, -35.0, 100.0], "polarization": "rhcp"},
    "beam": {"kind": "pencil", "theta_deg": 10.0, "phi_deg": 90.0},
}
BOARDS = {
    "small": SMALL,
    "ka": KA,
    "p1": tomllib.loads((SPECS / "p1-patch.toml").read_text()),
    "p2": tomllib.loads((SPECS / "p2-ring-patch.toml").read_text()),
}
DATA = ("cuts", "relative", "three", "gain", "scan")
SHARES = (0.95, 1.0, 1.05)  # of the design frequency, for `three`
SWEPT = (0.9, 0.95, 1.0, 1.05, 1.1)  # for `gain`, which comes with `cuts`
NOISE_DB, STRAY_DB, SCAN_NOISE_DB = 0.15, -45.0, -35.0  # the last two from the peak
REGAINED_DB = 0.2


@dataclass(frozen=True)
class Errors:
    permittivity: float
    thickness_mm: float
    over_etch_mm: float
    feed_mm: np.ndarray
    mount_deg: np.ndarray
    calibration_db: float

    @classmethod
    def drawn(cls, spec, rng):
        (layer,) = rfa.load_spec(spec).stack
        position_mm = np.array(spec["feed"]["position_mm"])
        return cls(
            permittivity=layer.dielectric[0] * rng.uniform(0.95, 1.05),
            thickness_mm=layer.thickness_mm * rng.uniform(0.94, 1.06),
            over_etch_mm=rng.uniform(-0.02, 0.06),
            feed_mm=position_mm + np.linalg.norm(position_mm) * rng.uniform(-0.02, 0.02, 3),
            mount_deg=rng.uniform(-1, 1, 2),
            calibration_db=rng.uniform(-0.5, 0.5),
        )

    def by_name(self):
        feed = dict(zip(("feed_x_mm", "feed_y_mm", "feed_z_mm"), self.feed_mm, strict=True))
        mount = dict(zip(("mount_x_deg", "mount_y_deg"), self.mount_deg, strict=True))
        return {name: getattr(self, name) for name in ("permittivity", "thickness_mm", "over_etch_mm")} | feed | mount


def at_design(spec):
    return spec | {"frequency": {"design_ghz": spec["frequency"]["design_ghz"]}, "fabrication": {}}


def solved_whole(spec, layout, shares=(1.0,)):
    at_ghz = [share * spec["frequency"]["design_ghz"] for share in shares]
    return rfa.analyse(
        at_design(spec) | {"analysis": {"model": "whole-board"}, "require": {"at_ghz": at_ghz}}, layout, jobs=1
    )


def as_built(spec, layout, errors, over_etch_mm, shares=(1.0,)):
    """Every edge retreats: a patch shrinks, and a ring narrows as its gap widens."""
    built = copy.deepcopy(spec)
    built["stack"][0] |= {"permittivity": errors.permittivity, "thickness_mm": errors.thickness_mm}
    built["feed"]["position_mm"] = errors.feed_mm.tolist()
    if built["element"]["family"] == "ring-patch":
        built["element"]["width_mm"] -= 2 * over_etch_mm
        built["element"]["gap_mm"] += 2 * over_etch_mm
    cells = {"x_mm": layout.x_mm, "y_mm": layout.y_mm, "size_mm": layout.size_mm - 2 * over_etch_mm}
    return solved_whole(built, cells, shares)


def in_board_frame(x, y, z, mount_deg):
    """The board's normal leans toward the range's +x, and then its +y."""
    toward_x, toward_y = np.radians(mount_deg)
    x, z = x * np.cos(toward_x) - z * np.sin(toward_x), z * np.cos(toward_x) + x * np.sin(toward_x)
    y, z = y * np.cos(toward_y) - z * np.sin(toward_y), z * np.cos(toward_y) + y * np.sin(toward_y)
    return x, y, z


def complex_noise(rng, shape, rms):
    return rms * (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def measured_dbi(board, theta_deg, phi_deg, ghz, errors, rng):
    theta_rad, phi_rad = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    along = np.sin(theta_rad) * np.cos(phi_rad), np.sin(theta_rad) * np.sin(phi_rad), np.cos(theta_rad)
    x, y, z = in_board_frame(*along, errors.mount_deg)
    field = board.pattern(np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x)), ghz).co
    peak_dbi = max(row["peak_gain_dbi"] for row in board.summary["frequencies"])
    field = field + complex_noise(rng, field.shape, 10 ** ((peak_dbi + STRAY_DB) / 20))
    return 20 * np.log10(np.abs(field)) + errors.calibration_db + rng.normal(0, NOISE_DB, field.shape)


def write_table(path, header, *columns):
    np.savetxt(path, np.column_stack([np.ravel(each) for each in columns]), "%.6g", ",", header=header, comments="")
    return str(path)


def cuts(board, shares, errors, rng, folder, *, relative=False):
    """The two principal planes, whether or not the beam is in both."""
    theta_deg = np.arange(-60, 60.1, 0.5)
    for share in shares:
        for phi_deg in (0, 90):
            ghz = share * board.summary["design_ghz"]
            level_db = measured_dbi(board, theta_deg, phi_deg, ghz, errors, rng)
            header, level_db = ("level_db", level_db - level_db.max()) if relative else ("gain_dbi", level_db)
            file = write_table(folder / f"cut-{ghz:g}-{phi_deg}.csv", f"theta_deg,{header}", theta_deg, level_db)
            yield {"file": file, "phi_deg": phi_deg, "ghz": ghz}


def sweep(board, spec, errors, rng, folder):
    ghz = np.array(SWEPT) * board.summary["design_ghz"]
    beam = spec["beam"]["theta_deg"], spec["beam"]["phi_deg"]
    gain_dbi = [measured_dbi(board, *beam, each, errors, rng) for each in ghz]
    return {"file": write_table(folder / "gain.csv", "ghz,gain_dbi", ghz, gain_dbi)}


def scan(board, spec, errors, rng, folder):
    """Five wavelengths out, half a wavelength apart, and a quarter wider than the beam. The probe is linear."""
    wavelength_mm = 299.792458 / board.summary["design_ghz"]
    z_mm, theta_rad, phi_rad = 5 * wavelength_mm, *np.radians([spec["beam"]["theta_deg"], spec["beam"]["phi_deg"]])
    middles_mm = z_mm * np.tan(theta_rad) * np.array([np.cos(phi_rad), np.sin(phi_rad)])
    reaches_mm = 0.625 * np.array(board.summary["aperture"]["size_mm"])
    axes_mm = [
        np.arange(-reach, reach, wavelength_mm / 2) + at for reach, at in zip(reaches_mm, middles_mm, strict=True)
    ]
    x_mm, y_mm = np.meshgrid(*axes_mm)
    field = board.near_field(*in_board_frame(x_mm, y_mm, z_mm, errors.mount_deg)).e_v_per_m[..., 0]
    field = field / np.abs(field).max() + complex_noise(rng, field.shape, 10 ** (SCAN_NOISE_DB / 20))
    field *= 0.02 * np.exp(2j * np.pi * rng.uniform())
    columns = x_mm, y_mm, 20 * np.log10(np.abs(field)), np.angle(field, deg=True)
    return {"file": write_table(folder / "scan.csv", "x_mm,y_mm,ex_db,ex_phase_deg", *columns), "z_mm": z_mm}


def measurements(data, board, spec, errors, rng, folder):
    if data == "scan":
        return [scan(board, spec, errors, rng, folder)]
    shares = SHARES if data == "three" else (1.0,)
    entries = list(cuts(board, shares, errors, rng, folder, relative=data == "relative"))
    return entries + ([sweep(board, spec, errors, rng, folder)] if data == "gain" else [])


@dataclass(frozen=True)
class Trial:
    fit: rfa.Fit
    misses: dict  # each estimate's error, over its stated uncertainty
    loss_db: float  # of the first board, from the drawn one
    left_db: float  # of the second
    cpu_s: float

    @property
    def is_covered(self):
        return max(map(abs, self.misses.values())) <= 1


def gain_dbi(board):
    return next(row["gain_dbi"] for row in board.summary["frequencies"] if row["ghz"] == board.summary["design_ghz"])


def trials(spec, kinds, seed, *, model="auto", corrects=True):
    """Yield each kind of data with its trial, all of one erroneous board."""
    spec = at_design(spec)
    layout = rfa.design(spec, jobs=1).layout
    errors = Errors.drawn(spec, np.random.default_rng(seed))
    shares = SWEPT if "gain" in kinds else SHARES if "three" in kinds else (1.0,)
    first = as_built(spec, layout, errors, errors.over_etch_mm, shares)
    drawn_dbi = gain_dbi(solved_whole(spec, layout))
    for data in kinds:
        with tempfile.TemporaryDirectory() as name:
            folder, rng = Path(name), np.random.default_rng([seed, DATA.index(data)])
            measured = spec | {"output": {"measured": measurements(data, first, spec, errors, rng, folder)}}
            start_s = time.process_time()
            fit = rfa.fit(measured, layout, folder / "fit", model=model, jobs=1)
            cpu_s, left_db = time.process_time() - start_s, np.nan
            if fit.explained and corrects:
                residual_mm = errors.over_etch_mm - rfa.load_spec(fit.corrected_spec).fabrication.etch_compensation_mm
                second = as_built(spec, rfa.design(fit.corrected_spec, jobs=1).layout, errors, residual_mm)
                left_db = drawn_dbi - gain_dbi(second)
        truth = errors.by_name()
        misses = {name: (each.value - truth[name]) / each.uncertainty for name, each in fit.estimates.items()}
        yield data, Trial(fit, misses, drawn_dbi - gain_dbi(first), left_db, cpu_s)


def summary_row(board, data, found):
    names = ("permittivity", "thickness_mm", "over_etch_mm", "feed_x_mm", "feed_z_mm", "mount_x_deg")
    widths = [f"{np.median([each.fit.estimates[name].uncertainty for each in found]):.2g}" for name in names]
    rms_sigmas = 3 * np.sqrt(np.mean([np.square(list(each.misses.values())) for each in found]))
    return [
        board,
        data,
        f"{sum(each.is_covered and each.fit.explained for each in found)}/{len(found)}",
        f"{rms_sigmas:.2f}",
        *widths,
        f"{max(each.loss_db for each in found):.2f}",
        f"{np.max([each.left_db for each in found]):.2f}",
        f"{sum(each.left_db <= REGAINED_DB for each in found)}/{len(found)}",
        f"{np.median([each.cpu_s for each in found]):.0f}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0, help="of the first trial")
    parser.add_argument("--boards", nargs="+", choices=BOARDS, default=list(BOARDS))
    parser.add_argument("--data", nargs="+", choices=DATA, default=list(DATA))
    parser.add_argument("--model", choices=("auto", "periodic"), default="auto")
    parser.add_argument("--no-second-board", action="store_true")
    args = parser.parse_args()
    rows = []
    for board in args.boards:
        found = {data: [] for data in args.data}
        for seed in range(args.seed, args.seed + args.trials):
            for data, each in trials(
                BOARDS[board], args.data, seed, model=args.model, corrects=not args.no_second_board
            ):
                found[data].append(each)
                sigmas = " ".join(f"{3 * miss:+.1f}" for miss in each.misses.values())
                codes = " ".join(finding.code for finding in each.fit.diagnostics if finding.severity != "note")
                print(
                    f"{board} {data} {seed}: {sigmas} sigma; lost {each.loss_db:.2f} dB, then {each.left_db:.2f};"
                    f" {each.fit.summary['solves']} solves, {each.cpu_s:.0f} s {codes}",
                    flush=True,
                )
        rows += [summary_row(board, data, each) for data, each in found.items()]
    headings = "Board|Data|All within|Rms error, sigma|± permittivity|± thickness, mm|± over-etch, mm|± feed x, mm"
    headings += "|± feed z, mm|± mount x, °|Worst loss, dB|Worst left, dB|Regained|CPU, s"
    for row in (headings.split("|"), ["---"] * len(rows[0]), *rows):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
