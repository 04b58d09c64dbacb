"""Rules that need no station: the built-in kinds, and what applies any kind to a register."""
