"""Limits on input, far above any real register. Past one, reading stops at once."""

RECORD_BYTES = 1 << 20  # one line or record, and so any field
NESTING = 32  # levels of JSON or YAML
COLUMNS = 2000
EXPANSION = 200  # times its packed size that an archive may grow to ...
ALWAYS_UNPACKED_BYTES = 100 << 20  # ... once it is past this size
ARCHIVE_FILES = 10_000
SHEET_CELLS = 50_000_000  # from A1 to the last row and column in use
MAPPING_BYTES = 1 << 20
LINE_BREAKS = 200  # inside the quoted cells of one CSV record
DEFAULTS_LINES = 1000

BATCH_ROWS = 65_536
