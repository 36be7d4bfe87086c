"""Numerical methods that know nothing of models: chains, convolution, renewal, tables of curves."""
