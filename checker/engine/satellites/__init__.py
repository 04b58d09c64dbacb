"""Moving satellites as sources."""
