"""Remedies and contours: they run the engine again and again."""
