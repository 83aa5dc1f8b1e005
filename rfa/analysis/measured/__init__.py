"""What was measured of a board, and how it differs from a prediction."""
