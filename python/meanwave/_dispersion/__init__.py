"""Effective waves in bulk."""
