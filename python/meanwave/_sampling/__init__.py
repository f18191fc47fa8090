"""The one sampler: its goals, tasks and checkpoints, and the merging of its results."""
