"""The read-only web view. It needs the web extra."""
