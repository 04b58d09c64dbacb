import pyarrow as pa

from checker.records import spool


def test_batches_keep_their_order_when_some_wait_on_disk(monkeypatch):
    monkeypatch.setattr(spool, "_IN_MEMORY_BYTES", 2000)
    table, batches = spool.Spool(pa.schema({"n": pa.int64()})), []
    assert [batch.num_rows for batch in table] == [0]
    for size in (100, 100, 500, 1, 100):
        batches.append(pa.record_batch({"n": range(size)}))
        table.append(batches[-1])
    assert list(table) == list(table) == batches
