"""A range's files that are not patterns: gain against frequency, and planar near-field scans."""
