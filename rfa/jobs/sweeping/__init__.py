"""The parts of `rfa sweep`: its values, its variants, and how they are shown."""
