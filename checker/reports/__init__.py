"""Results to files. No physics."""
