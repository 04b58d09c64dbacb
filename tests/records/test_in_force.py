from datetime import date

import pyarrow as pa

from checker.records.in_force import not_in_force
from checker.records.schema import ASSIGNMENTS

PAST, TODAY = date(2020, 1, 31), date(2026, 1, 1)


def test_what_is_not_in_force():
    cases = [
        ({}, None),
        ({"direction": "rx"}, "receive-only"),
        ({"direction": "tx", "status": "CANCELLED"}, "not in force: status is CANCELLED"),
        ({"status": "Certificate Expired"}, "not in force: status is Certificate Expired"),
        ({"status": "not expired"}, None),
        ({"status": "suspended"}, None),
        ({"valid_to": PAST}, "not in force: valid_to was 2020-01-31"),
        ({"valid_to": PAST, "status": "planned"}, "not in force: valid_to was 2020-01-31"),
        ({"valid_to": PAST, "status": "Active"}, None),
        ({"valid_to": TODAY}, None),
    ]
    batch = pa.RecordBatch.from_pylist([row for row, _ in cases], ASSIGNMENTS)
    assert not_in_force(batch, TODAY).to_pylist() == [reason for _, reason in cases]
    assert not_in_force(batch.slice(6, 2), TODAY).to_pylist() == [reason for _, reason in cases[6:8]]
    assert not_in_force(batch.slice(0, 1), TODAY).to_pylist() == [None]
