"""The periodic unit cell: its stack, solvers and tables.

Private: the public API is what `rfa` itself exports.
"""
