import numpy as np

from checker.radio.stored_arrays import kept


def test_arrays_are_made_once_and_again_if_their_file_is_damaged(tmp_path):
    path, made = tmp_path / "arrays.npz", []

    def make():
        made.append(1)
        return np.arange(5000), np.ones((2, 3), bool)

    for expected in (1, 1):
        assert (kept(path, make)[0].sum(), len(made)) == (12_497_500, expected)
    damaged = bytearray(path.read_bytes())
    damaged[9000] ^= 1
    path.write_bytes(damaged)
    assert (kept(path, make)[0].sum(), len(made)) == (12_497_500, 2)
    assert kept(tmp_path / "no-such-folder" / "arrays.npz", make)[1].shape == (2, 3)
