"""Unit-cell sweeps from other solvers, a module a format.

A unit in brackets outranks a column's function, and transmission, higher modes and other expressions are ignored. The
size is the one swept length. If a second parameter keeps one value in 70 % of the runs, the other runs are left out. Of
several ports, the one whose reflection follows the size is used, since a port behind the ground does not see it.

What no heading gives must follow from the values, or the user is asked:

- A magnitude is in dB if any is negative. One that spans 90 dB, or is normalised to its peak, is in doubt.
- A phase is in degrees, or in radians if it never passes 25. Angles that are fractions under 6.3 are in doubt.
- Of two unnamed columns, the magnitude is the one that is at most 1, above 0.5 at the median, and not monotonic.

Private: the public API is what `rfa` itself exports.
"""
