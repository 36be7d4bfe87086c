"""Histories to indicators, trends and comparisons."""
