"""The board as shapely geometry, and the fabrication rules on it.

Private: the public API is what `rfa` itself exports.
"""
