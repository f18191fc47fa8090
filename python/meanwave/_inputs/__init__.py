"""Frozen value objects that describe a problem, and their checks."""
