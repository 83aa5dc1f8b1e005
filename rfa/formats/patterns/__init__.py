"""Far-field pattern files, a module a format.

Theta may run from 0 or through negative values, either angle may vary fastest, and a pole may be given once. A
component named right-hand is so in either time convention. A third component of a GRASP file marks a near field, and is
dropped. Accepted and stimulated power, an axial ratio, and a total beside components with phases are not used.

In a table:

- dB, dB10 and dB20 are read as the true level, so dB20 of a gain is halved and dB10 of a field doubled.
- Cartesian components need all three. A total beside one component gives the other.
- Components without phases give the level, and the direction or the hand. Linear ones cannot tell a circular feed's
  hand.
- A level with no unit is in dB if it falls below -1 and stays under 80, and a phase in degrees if it passes 2 pi.
- With no header, the columns are angle and level; or angle, E plane and H plane, if those meet on the axis.
- An empty cross-polar level is zero. An empty phase is interpolated, as is a gap of up to 20 degrees in a cut. A feed
  ends where its shortest cut does.

Private: the public API is what `rfa` itself exports.
"""
