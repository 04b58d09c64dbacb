"""Formats of plain tables."""
