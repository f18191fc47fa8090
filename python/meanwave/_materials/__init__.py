"""Species, sizes and pair correlations."""
