"""Moving satellites as sources: by their statistics, or simulated in time."""
