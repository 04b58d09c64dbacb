"""Orbits, and where satellites and tracking antennas are in the sky."""
