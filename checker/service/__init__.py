"""The HTTP service. Like the commands, it only reads a request and calls `checker.api`."""
