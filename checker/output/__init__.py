"""The stored output folder: writing it safely, and reading it back."""
