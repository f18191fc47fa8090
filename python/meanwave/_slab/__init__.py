"""Slabs and half-spaces, and their models."""
