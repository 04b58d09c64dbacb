"""The canonical tables: columns, units, parsing and validation."""
