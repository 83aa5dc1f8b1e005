"""Cells with free dimensions: chosen on a surrogate that learns where it is used, and verified by full solves.

1. A library of shapes is spread over all that can be drawn, each solved at the incidence of one of the board's cells.
2. A surrogate is fitted to it, over the dimensions and the incidence.
3. Each cell takes the best of some thousands of candidates, and is then tuned.
4. The cells that the library knows least are solved and added. Steps 2 to 4 are repeated three to six times, until half
   of those solves are predicted within 2 degrees.
5. Every cell is solved in full. One that misses is moved, and a move is kept only if a full solve confirms it. So the
   surrogate's error is no part of any prediction. The nominal board is kept if it is clearly better.

With a band, cells are chosen for the true time delay at up to five frequencies, with 70 % of the weight on the design
frequency; without, for the phase, low loss and a gentle slope. A mask is held across the band, and first where
`[require]` judges it. Under `optimize_ghz`, a dB of mean gain is given up only for a quarter of a dB of the lowest. A
cell is charged 3 % of its field for each neighbour of quite another shape, as the periodic model fails beside a jump.
"""
