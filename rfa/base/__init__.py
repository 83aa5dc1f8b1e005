"""What every layer shares: array types, diagnostics, progress and parallel work.

Private: the public API is what `rfa` itself exports.
"""
