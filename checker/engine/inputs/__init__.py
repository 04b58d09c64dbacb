"""Rows become emitters, and stations become receivers."""
