"""The exact properties that long waves see."""
