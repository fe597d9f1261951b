"""Time limits, progress, and numba kernels with their cache."""
