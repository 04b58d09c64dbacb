"""Geodesics, coasts and terrain."""
