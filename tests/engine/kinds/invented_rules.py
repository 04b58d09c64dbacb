"""Invented rules that need no station."""

import json


def rule(*criteria, kind="transmitter", band=(404, 406), **keys):
    named = [{"name": f"c{number}", **criterion} for number, criterion in enumerate(criteria)]
    edges = {"band_low_mhz": band[0], "band_high_mhz": band[1]}
    return {"id": "decree", "kind": kind, "source": "Invented Decree", **edges, "criteria": named, **keys}


def rule_file(folder, *rules):
    path = folder / "decree.yaml"
    path.write_text(json.dumps({"version": 1, "rules": rules}, indent=1))
    return path
