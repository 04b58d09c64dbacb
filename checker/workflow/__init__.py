"""Baselines, waivers, remedies, contours and audits."""
