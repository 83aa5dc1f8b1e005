"""The diagnostic codes, a file an area. A code is never renumbered or reused.

Private: the public API is what `rfa` itself exports.
"""
