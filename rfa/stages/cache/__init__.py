"""The cache: what an entry is keyed by, and where it is kept."""
