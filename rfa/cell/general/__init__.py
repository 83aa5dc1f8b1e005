"""The Galerkin solver for copper that need have no symmetry, at any rotation and on either lattice.

Everything is done in the copper's own frame, where the lattice and the wave are turned the other way. Currents are real
functions, so their transforms, taken with exp(+j k . r), are complex.

Rectilinear copper has profiles on every strip between its inner corners, arcs have them in log r and in the angle, and
ellipses have the circle's, stretched. Arcs, ellipses and rotated copper are summed by Ewald's split.

A lumped load is a sheet impedance on the rectangle that it spans, so it tends to the joined and to the open copper at
its two limits, and that rectangle's inductance is already counted.
"""
