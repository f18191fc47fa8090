"""The filled cylinder, and the models of its mean T-matrix."""
