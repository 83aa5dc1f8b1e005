"""rfa, a compiler for printed reflectarray antennas."""
