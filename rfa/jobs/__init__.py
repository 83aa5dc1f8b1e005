"""A file a job that the commands and the Python API share.

Private: the public API is what `rfa` itself exports.
"""
