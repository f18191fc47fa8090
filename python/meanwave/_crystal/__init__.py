"""A crystal's bands, their count, and its Bloch waves."""
