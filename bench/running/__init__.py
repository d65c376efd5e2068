"""Compute what a plan still lacks."""
