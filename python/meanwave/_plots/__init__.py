"""Matplotlib figures. Imported only when something is drawn."""
