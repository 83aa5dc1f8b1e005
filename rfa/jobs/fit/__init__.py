"""`rfa fit`: from a board's measurements to its errors, and to the spec of a corrected board."""
