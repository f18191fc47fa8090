"""What is done alike to a cluster, a cylinder and a slab."""
