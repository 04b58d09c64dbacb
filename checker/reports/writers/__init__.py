"""Files and database tables for other programs."""
