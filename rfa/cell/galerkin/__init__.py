"""The fast solver: a spectral Galerkin moment method with edge-singular currents."""
