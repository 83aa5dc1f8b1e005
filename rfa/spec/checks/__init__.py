"""Physical checks on a spec's valid tables, a file an area.

Private: the public API is what `rfa` itself exports.
"""
