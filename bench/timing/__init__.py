"""The side-by-side timing of exact solvers."""
