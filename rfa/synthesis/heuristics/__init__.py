"""The thesis' heuristic methods of phase synthesis: a file a method, and the run that they share.

An evaluation is one member of a population, or one move of one cell, and a run ends early if it meets the mask. The
template of the fitness lies midway in dB between a point's bounds, or on its only bound. Whatever the fitness, the
error reported is the mask's, computed again in double precision. A checkpoint is found by the mask, the illumination,
the settings, the seed and the budget, so it outlives an upgrade. benchmarks/thesis.md lists the choices that the thesis
leaves open.

Private: the public API is what `rfa` itself exports.
"""
