"""The spec: its models, their source positions and the physical checks.

Private: the public API is what `rfa` itself exports.
"""
