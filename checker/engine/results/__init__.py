"""Findings, verdicts and the output tables."""
