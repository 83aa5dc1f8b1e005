"""Sizes optimised with all the copper solved at once.

A step takes one adjoint solve, and one solve that tests it. It is chosen on the periodic model, corrected to have the
exact gradient. That gradient is exact within a panel of sizes; between panels the objective steps by the error of the
reduced currents. `optimize_evaluations` counts the solves: by default 40 for gain, and 100 where there are bounds. A
shoulder on the beam's own flank is not held to the sidelobe limit.

The result is solved afresh, and used only if it meets every requirement that its start met and ranks no lower (else
RFA820). Under a plane wave, sizes are also refused if they take the unexplained power past 8 %, or 3 points past its
start if that is more, since cells at the rim could otherwise draw on the wave beyond them.
"""
