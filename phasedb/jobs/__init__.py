"""Read inputs, run a pure function, store the results."""
