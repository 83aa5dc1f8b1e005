"""`rfa propose`: from a request to a few specs that meet it."""
