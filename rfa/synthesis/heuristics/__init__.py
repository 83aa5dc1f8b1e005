"""The thesis' heuristic methods of phase synthesis: a file a method, and the run that they share.

Private: the public API is what `rfa` itself exports.
"""
