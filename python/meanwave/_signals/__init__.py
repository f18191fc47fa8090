"""Pulses through any specimen, in time."""
