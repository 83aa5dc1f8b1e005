"""The compiler: a file a stage, and the runner that owns the cache.

Private: the public API is what `rfa` itself exports.
"""
