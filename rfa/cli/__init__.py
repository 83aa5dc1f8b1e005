"""The command line: arguments, progress and printing.

Private: the public API is what `rfa` itself exports.
"""
