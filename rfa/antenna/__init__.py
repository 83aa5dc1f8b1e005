"""The whole antenna: lattice, feeds, far field and figures of merit.

Private: the public API is what `rfa` itself exports.
"""
