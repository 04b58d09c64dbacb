"""National and international registers, one module each."""
