"""Pairing, screening, levels, sums and verdicts. Knows no band and no Recommendation by name."""
