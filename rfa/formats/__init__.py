"""A file a format, read or written.

Private: the public API is what `rfa` itself exports.
"""
