"""The fast solver: a spectral Galerkin moment method with edge-singular currents.

The stack is a TE and a TM transmission line for each Floquet mode. Rectilinear copper has Chebyshev profiles on each
interval between its edges. Above the lowest modes the kernel is smooth in log k, so a few nodes stand for each band of
modes. A triangular lattice's modes are two shifted rectangular sets.

An interval gets more orders as it grows long beside the nearest gap, track or layer, and beside the wavelength. The
sum's tail falls as 1/M, and one Richardson step, folded into tapered weights, removes it. A wave in a mirror plane of
the cell splits the system by parity.
"""
