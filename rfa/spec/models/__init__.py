"""The spec's tables as frozen pydantic models, a file a table.

Private: the public API is what `rfa` itself exports.
"""
