"""Results, which know their inputs."""
