"""The jobs as Python calls: each wires plugins, sources, engine and reports together."""
