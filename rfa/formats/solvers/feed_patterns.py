"""A feed as a far-field source: its pattern for one watt, in its own axes and about its phase centre."""

import math

import numpy as np

from rfa.antenna.sources.tabulated.grid import PatternGrid
from rfa.base.arrays import Floats, wavenumber
from rfa.cell.stack import FREE_SPACE_OHM
from rfa.formats.patterns.common import number_rows, spherical_components
from rfa.formats.patterns.hfss_ffd import write_ffd
from rfa.formats.solvers.model import Feed

_PEAK_VOLTS = math.sqrt(2 * FREE_SPACE_OHM)  # r E of a pattern whose square integrates to 1, for one watt
_PHI_STEP_DEG = 5
_NARROW_GAIN = 100.0  # above it, theta is sampled at every degree


def phase_centre_mm(feed: Feed) -> Floats:
    return np.asarray(feed.position_mm + feed.model.phase_centre_mm(feed.design_ghz) * feed.axes[2])


def feed_ffd(feed: Feed) -> bytes:
    """Return the pattern as HFSS reads it."""
    return write_ffd(_grids(feed), _PEAK_VOLTS)


def feed_ffs(feed: Feed) -> bytes:
    """Return the pattern as CST reads it."""
    grids = _grids(feed)
    parts = ["// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"]
    parts.append(f"// #Frequencies\n{len(grids)}\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n// xAxis\n1 0 0\n\n")
    parts.append("// Radiated/Accepted/Stimulated Power , Frequency\n")
    radiated_w = 10 ** (-feed.loss_db / 10)
    parts += [f"{radiated_w:.7e}\n{1:.7e}\n{1:.7e}\n{ghz * 1e9:.9e}\n\n" for ghz in feed.ghz]
    for grid in grids:
        phi_deg, theta_deg = np.meshgrid(grid.phi_deg, grid.theta_deg, indexing="ij")
        volts = _PEAK_VOLTS * spherical_components(grid).swapaxes(0, 1).reshape(-1, 2)
        parts.append(f"\n// >> Total #phi samples, total #theta samples\n{len(grid.phi_deg)} {len(grid.theta_deg)}\n\n")
        parts.append("// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n")
        parts.append(number_rows(np.column_stack([phi_deg.ravel(), theta_deg.ravel(), volts.view(float)]), form="%.6g"))
    return "".join(parts).encode()


def _grids(feed: Feed) -> list[PatternGrid]:
    theta_step_deg = 1 if feed.model.gain(feed.ghz[-1], feed.drive) > _NARROW_GAIN else 2
    theta_deg, phi_deg = np.arange(0.0, 181, theta_step_deg), np.arange(0.0, 361, _PHI_STEP_DEG)
    theta_rad, phi_rad = np.meshgrid(np.radians(theta_deg), np.radians(phi_deg), indexing="ij")
    ahead_mm = feed.model.phase_centre_mm(feed.design_ghz) * np.cos(theta_rad)
    grids = []
    for ghz in feed.ghz:
        field = feed.model.pattern(theta_rad.ravel(), phi_rad.ravel(), ghz, feed.drive).reshape(*theta_rad.shape, 2)
        scale = 10 ** (-feed.loss_db / 20) * np.exp(-1j * wavenumber(ghz) * ahead_mm)
        grids.append(PatternGrid(theta_deg, phi_deg, field * scale[..., None], ghz))
    return grids
