"""The rule model, its loader and its derivations."""
