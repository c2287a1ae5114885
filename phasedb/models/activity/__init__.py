"""Activity-coefficient models, a file each."""
