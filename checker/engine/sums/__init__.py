"""Aggregate interference: the worst window and pointing, and who must give way."""
