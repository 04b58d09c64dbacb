"""Checks frequency assignments against ITU-R interference criteria."""
