"""Pairing, screening, paths, and the level of one source."""
