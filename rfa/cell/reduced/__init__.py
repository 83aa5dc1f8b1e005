"""The reduced model: the Galerkin system on a few dozen currents, quick to solve at any size, angle and frequency."""
