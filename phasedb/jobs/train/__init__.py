"""The job that trains the learned model."""
