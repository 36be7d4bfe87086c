"""Lifetimes to empirical curves, laws, fits, bounds and the choice of law."""
