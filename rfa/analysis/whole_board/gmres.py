"""One cycle of GMRES. scipy's orthogonalises a vector at a time, which is slow for a cheap product."""

from collections.abc import Callable

import numpy as np

from rfa.analysis.whole_board.precision import AnyComplexes


def gmres_cycle(
    product: Callable[[AnyComplexes], AnyComplexes], wanted: AnyComplexes, tolerance: float, most_steps: int
) -> AnyComplexes:
    """Return x with product(x) near `wanted`: to this share of its norm, or as near as `most_steps` come."""
    norm = float(np.linalg.norm(wanted))
    if norm == 0:
        return np.zeros_like(wanted)
    basis = np.empty((most_steps + 1, len(wanted)), dtype=wanted.dtype)
    basis[0] = wanted / norm
    hessenberg = np.zeros((most_steps + 1, most_steps), dtype=complex)
    # Orthogonal to the Hessenberg matrix's columns, with a first entry of 1. The residual is one over its length.
    normal = np.ones(most_steps + 1, dtype=complex)
    for steps in range(1, most_steps + 1):
        image = product(basis[steps - 1])
        along = (basis[:steps] @ image.conj()).conj()
        remainder = image - along @ basis[:steps]
        length = float(np.linalg.norm(remainder))
        hessenberg[:steps, steps - 1], hessenberg[steps, steps - 1] = along, length
        if not length > 1e-6 * np.linalg.norm(along):  # the solution lies in the basis
            break
        basis[steps] = remainder / length
        normal[steps] = -(normal[:steps] @ along) / length
        if tolerance * np.linalg.norm(normal[: steps + 1]) >= 1:
            break
    if not np.isfinite(hessenberg).all():
        return np.full_like(wanted, np.nan)
    amounts = np.linalg.lstsq(hessenberg[: steps + 1, :steps], norm * np.eye(steps + 1)[0])[0]
    return np.asarray(amounts.astype(wanted.dtype) @ basis[:steps])
