"""Packings and Monte Carlo."""
