"""The board as a KiCad project, in the format of KiCad 6, which every later release opens."""
