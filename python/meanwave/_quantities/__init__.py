"""What is sampled. Each file holds a quantity, its call and its result."""
