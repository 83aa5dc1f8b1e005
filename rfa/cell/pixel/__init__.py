"""CG-FFT: any shape, as rooftop currents on a grid of pixels.

The field is a convolution by FFT (thesis 4.2.1), with the Floquet modes beyond the grid's own folded back in. FFT plans
are estimated, never measured, so that every run gives the same bytes. The thesis runs conjugate gradients on the normal
equations; preconditioned GMRES needs some 10 to 30 steps on any grid. On a triangular lattice the grid covers two rows
but meshes one element: the other doubles every second mode and cancels the rest.

Whole pixels would make a staircase of the design curve, and their even currents act as if each edge lay 0.12 of a pixel
further in. So the copper is grown by that much, and a pixel covered by a fraction f gets a series impedance in
proportion to (1 - f) / f. Both constants come from the closed form of a static strip grating. The grid is the coarsest
that the narrowest track or gap allows, so a curve may step by a fraction of a degree where the grid changes.

A table does not solve each cell in full:

1. At each sampled size, a few full solves give a few dozen real currents, and more join until they are predicted.
2. That small model is sampled on rings round the normal, over all of phi, as a shape need have no symmetry.
3. The reflection is interpolated as a numerator over a denominator that vanishes at each resonance. Both are smooth
   where their ratio is not. Steps in size are halved until the table predicts their middles.
4. The table is held against full solves that it has not seen (RFA253), and some of those against another grid (RFA252).
"""
