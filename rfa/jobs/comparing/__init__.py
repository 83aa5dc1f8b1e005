"""The parts of `rfa compare`: its runs, and how they are shown."""
