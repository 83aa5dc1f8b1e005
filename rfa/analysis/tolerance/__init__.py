"""The Monte Carlo of fabrication errors.

The cells are solved at both limits of each error, and at 5 or 9 levels where their phase moves by over 30 degrees
between levels. A polynomial through those gives any cell's field in any trial. An error that only moves the size is
read from the tables. A half-wave plate's error is solved at normal incidence and rotated with each cell. A misplaced
feed lights the board afresh, but the cells keep the reflection of their nominal incidence.
"""
