"""Far-field pattern files, a module a format.

Private: the public API is what `rfa` itself exports.
"""
