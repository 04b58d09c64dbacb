"""Path losses: P.452-18, P.528-5, P.676 and site shielding."""
