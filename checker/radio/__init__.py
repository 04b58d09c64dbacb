"""Numbers in, numbers out: geodesy, antennas, orbits, terrain and propagation."""
