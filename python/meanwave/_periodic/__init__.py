"""Layouts that repeat: a crystal's bands and Bloch waves, and a grating's response."""
