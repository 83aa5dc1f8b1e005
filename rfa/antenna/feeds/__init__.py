"""Feeds: a file a model, each giving its field in its own frame.

Private: the public API is what `rfa` itself exports.
"""
