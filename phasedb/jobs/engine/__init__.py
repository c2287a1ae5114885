"""What every kind of job shares: running, hashing, staleness, verification and workers."""
