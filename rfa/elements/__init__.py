"""Element families: each maps a size to shapes, once, so that what is solved is what is drawn.

Private: the public API is what `rfa` itself exports.
"""
