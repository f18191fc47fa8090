"""Measured data, and the parameters that explain them."""
