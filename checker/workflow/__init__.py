"""Baselines, waivers, audits and the exit status."""
