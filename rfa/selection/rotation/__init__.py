"""Cells that are turned: half-wave plates for a circular beam, and slight turns that purify a linear one.

A plate's size is corrected for its own incidence and rotation, unless the spec fixes it, and optimising moves its
rotation. Under a linear feed, optimising moves the sizes before the cells are rotated, and each size is corrected
afterwards to keep its phase. With one polarization, a rectangle's idle side is set half a turn of phase from the other,
since a rotation acts through their difference. The angles are always chosen by `matched` radiation.
"""
