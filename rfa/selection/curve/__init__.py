"""Sizes read from the element's design curves, and corrected at each cell's own incidence.

1. A phase added to every cell changes no pattern, so the common offset is the one of highest gain, which puts any
   unreachable phases on the dimmest cells. Among offsets within 0.005 dB, the best over the band wins.
2. Where the range passes a turn, a cell takes the size that loses least to the band's ends, dissipation and etching.
3. Under true time delay the range is placed on the cells that get most power, and the others wrap by the fewest turns.
4. Each cell is solved at its own incidence and moved until its phase is right. One that lands on a narrow resonance
   searches its whole curve for another size with that phase.

On a cyclic sweep, a cell that needs a phase past one end goes on from the other, which is no jump between neighbours.
"""
