"""Pure-component properties."""
