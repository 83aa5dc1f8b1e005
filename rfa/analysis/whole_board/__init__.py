"""All the copper of a board solved at once, on an endless grounded stack.

Only the copper carries unknowns. The far field is that of its currents through the stack, plus the bare stack's
reflection over the cells' area. The feed's field meets the stack at each point as a plane wave along that point's ray.

- Currents: the periodic solver's functions are reduced to 15 to 70 a cell. They are interpolated between Chebyshev
  nodes in each panel of sizes, and over the rotation, so new sizes need no new set-up. Cells with free dimensions are
  each prepared alone.
- Kernel: an erfc window beyond every surface wave splits the Green's function. The upper part reaches only the eight
  neighbours, or sixteen on a triangular lattice, and is summed over the modes of a supercell. The lower part is two
  Sommerfeld integrals, on a path above the poles.
- Far cells: each becomes a grid of point sources, and one FFT convolution couples them all.
- Solve: flexible GMRES to a residual of 0.001, which leaves an error some 65 dB under the peak. It uses one thread, so
  its bytes do not depend on the number of cores.
- Power: the radiated power is integrated over the half space, and the surface waves come from the residues of the
  lossless stack.

Private: the public API is what `rfa` itself exports.
"""
