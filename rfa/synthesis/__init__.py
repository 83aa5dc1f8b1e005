"""Shaped beams: masks, the objective, and a file a method.

Private: the public API is what `rfa` itself exports.
"""
