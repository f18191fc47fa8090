"""Random layouts of particles, by name or from a function."""
