"""From the copper of a board that exists to its cells: where each is, and which of a family's shapes."""
