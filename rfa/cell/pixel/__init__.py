"""CG-FFT: any shape, as rooftop currents on a grid of pixels."""
