"""Tables, views and queries."""
