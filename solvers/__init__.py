"""The problem, and every way to solve it."""
