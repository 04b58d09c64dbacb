"""Export formats to the canonical tables."""
