"""One layout for several uses at once, each with its own rays and band.

1. Each channel's phases are found as if it were alone.
2. Every cell is tried over all its sizes and free dimensions, under each feed, and each channel's common offset is
   searched with them. The cost is the field that a cell fails to add to each beam, at the design frequency and the
   band's ends or at `optimize_ghz`. Steep cells and jumps between neighbours cost a little too.
3. A descent on the patterns raises the weighted sum of the gains in dB, inside any masks and cross-polar limits. With
   free dimensions it runs only for a mask or `optimize_ghz`, as it needs more full solves.
"""
