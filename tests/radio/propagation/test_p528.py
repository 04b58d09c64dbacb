import numpy as np
import pytest

from checker.radio.propagation import p528


def table_cells(file):
    """Distance, the two heights and the loss of each cell of an official table, with its frequency and percentage."""
    lines = file.read_text(encoding="latin-1").splitlines()
    high_m, low_m = (np.array(line.split(",")[2:20], dtype=float) for line in lines[1:3])
    table = np.loadtxt(lines[4:], delimiter=",", usecols=range(20))
    cells = np.array([values.ravel() for values in np.broadcast_arrays(table[:, :1], low_m, high_m, table[:, 2:])])
    frequency, percent = file.stem.split("MHz_p")
    return cells[:, cells[3] > 0], float(frequency), float(percent)


def test_a_sample_of_each_official_table(reference_data):
    rng = np.random.default_rng(1)
    files = sorted((reference_data / "reference/p528-5").glob("*.csv"))
    assert len(files) == 50
    for file in files:
        cells, frequency_mhz, percent = table_cells(file)
        distance_km, low_m, high_m, loss_db = rng.choice(cells, 200, axis=1)
        found = p528.predict(distance_km, low_m, high_m, frequency_mhz, vertical=False).loss_db([percent])[:, 0]
        np.testing.assert_allclose(found, loss_db, rtol=0, atol=0.1, err_msg=file.name)


@pytest.mark.parametrize(
    ("frequency_mhz", "percent", "expected_db"),
    [
        (1200, 1, [126.0, 121.6, 194.3, 139.6, 171.1, 145.0]),
        (300, 50, [127.1, 116.2, 197.7, 141.3, 174.3, 146.7]),
        (9400, 95, [157.0, 156.8, 250.6, 184.7, 239.8, 187.2]),
    ],
)
def test_some_cells_of_the_official_tables(frequency_mhz, percent, expected_db):
    distance_km, low_m = [50, 50, 400, 400, 900, 900], [1.5, 30, 1.5, 30, 10_000, 20_000]
    high_m = [1000, 10_000, 1000, 10_000, 10_000, 20_000]
    found = p528.predict(distance_km, high_m, low_m, frequency_mhz, vertical=False).loss_db([percent])
    assert found[:, 0] == pytest.approx(expected_db, abs=0.1)


def test_the_loss_is_finite_and_never_falls_as_the_percentage_rises():
    rng = np.random.default_rng(2)
    inputs = np.exp(rng.uniform(np.log([0.01, 1.5, 1.5, 100]), np.log([2000, 20_000, 20_000, 30_000]), (1500, 4))).T
    found = p528.predict(*inputs, vertical=True).loss_db([1, 2, 5, 9.9, 10, 20, 50, 90, 99])
    assert np.isfinite(found).all() and (np.diff(found) > -1e-9).all()


def test_there_is_no_loss_outside_the_range():
    outside = [
        (100, 1, 1000, 400),
        (100, 10, 20_001, 400),
        (100, 10, 1000, 99),
        (2001, 10, 1000, 400),
        (0, 10, 10, 400),
    ]
    assert np.isnan(p528.predict(*np.array(outside).T, vertical=True).loss_db([50])).all()
    assert np.isnan(p528.predict(100, 10, 1000, 400, vertical=True).loss_db([0.9, 99.1])).all()
