"""Incident waves."""
