"""The calls that compute: thin layers over the C++ core."""
