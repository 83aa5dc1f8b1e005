"""A cell's response from another solver's table.

A phase that steps backwards a little is made to run one way by isotonic regression, so that it can be inverted; a
larger step is kept, with a warning. A row is kept if it has the phase that the feed needs, and takes whatever else it
lacks from its neighbours. Beyond the samples the nearest frequency, theta or plane is held, the last as TE and TM for a
symmetric element.

A lone Floquet mode belongs to the axis that it lies within 30 degrees of, a dipole's column to the axis along which it
grows, and a bare phase or S11 to the feed's. A stated time convention is believed unless the trends contradict it.
"""
