"""Which rows and parameter sets a request reads."""
