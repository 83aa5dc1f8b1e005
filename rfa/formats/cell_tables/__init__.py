"""Unit-cell sweeps from other solvers, a module a format.

Private: the public API is what `rfa` itself exports.
"""
