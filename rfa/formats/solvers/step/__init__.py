"""STEP (ISO 10303-21, AP214): an assembly of solids with exact planes, cylinders and cones."""
