"""The reduced model: the Galerkin system on a few dozen currents, quick to solve at any size, angle and frequency.

1. The sizes are cut into panels. Full solves across each, at the ends of the band and of the angles, give the currents.
   Loops are kept apart from the others, as a blend of the two can resonate where the cell does not.
2. The kernel is split. Its near part reaches only the cells nearby, so a few samples fix it for every angle and
   frequency. Its far part has some fifty modes, and holds every surface wave and grating lobe.
3. For each point the near matrix and the currents' spectra are interpolated, and the system is solved at its own angle.
   For a cell with two mirror planes, the currents that cannot resonate near the band are eliminated first.

A panel must agree with new full solves to 0.003, plus what 1 um of size would change. Otherwise it takes in those
solutions, then is halved, and at last leaves its sizes to the full solver (RFA211). So do the smallest sizes, when the
panels would take too much memory.
"""
