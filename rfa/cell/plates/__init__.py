"""Half-wave plates: the dimensions that make one, and its response as it turns.

A half-wave plate reflects the fields along its two axes 180 degrees apart. The search minimises the power that is
unconverted, absorbed or out of phase, at the design frequency and the ends of the band (2 % either way at least), for a
normal ray and two at 30 degrees. So it does not depend on the feed. It keeps to shapes that can be etched and whose
swept circles keep `min_feature_mm` apart, so the rules hold at any pair of angles.

Besides the size it seeks those of these that the spec leaves out: a split ring's `split_deg` and `width_mm`, the
dipoles' `ratio` and `width_mm`, a stub patch's `patch_mm` and `gap_mm`, an ellipse's `aspect_ratio` and a rectangle's y
side. Each free dimension takes one value on the whole board.
"""
