"""What every concept stands on: checks, values, warnings, workers, and the base of results."""
