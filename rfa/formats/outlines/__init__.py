"""A custom element's outlines, read from a DXF drawing.

Curves become chords within 1/5,000 of the drawing's size, and a crack under 1/10,000 of it is closed. Of copper in
pieces:

- Pieces that enclose an area are a frame round a hole. An outline within them and clear of their edge is a hole, even
  across a seam, and holes that abut are one.
- A piece that crosses a hole from outside, or lies in it up to its edge, is copper.
- Pieces exploded into lines are the areas between the lines. One that others shut in needs its own copy of each side.
- Two outlines that overlap within the same copper are refused: they may be one opening, or a track across another. So
  is an outline inside a piece and along the copper's edge, which may be copper or a notch.
"""
