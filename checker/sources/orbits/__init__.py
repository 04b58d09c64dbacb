"""Files of element sets."""
