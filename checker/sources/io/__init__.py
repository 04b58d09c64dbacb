"""Files, archives and text, read within limits."""
