"""The HTML pages and their plots.

Private: the public API is what `rfa` itself exports.
"""
