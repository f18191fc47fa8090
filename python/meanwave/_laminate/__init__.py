"""Stacks of plies."""
