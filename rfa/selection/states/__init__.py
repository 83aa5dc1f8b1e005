"""Choosing the states of switchable cells.

The classical loss of quantisation is the mean over all common offsets, so evenly spaced states lose no more than that.
A beam with a mask starts from the offset that keeps best to it, and cells then change state for as long as that helps.
Under `dual` one state serves both polarizations. Fixed offsets form a chirp, which spreads every quantisation lobe
evenly, at the classical loss. The states are chosen on the periodic model even when the whole board judges them.
"""
