"""Layouts that repeat along y: their response to plane waves, and their field."""
