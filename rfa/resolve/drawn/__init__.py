"""From a `[layout]` that is a Gerber or DXF to its cells."""
