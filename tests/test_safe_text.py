from pathlib import PurePosixPath, PureWindowsPath

import pytest

from checker.errors import CheckerError, refuse_url
from checker.safe_text import redact, without_controls

URL = "postgresql://clerk:s3cret@127.0.0.1:5432/db"
SECRET = [
    URL,
    f" {URL}",
    f"jdbc:{URL}",
    f"'{URL}'",
    str(PurePosixPath(URL)),
    str(PureWindowsPath(URL)),
    "clerk:s3cret@127.0.0.1/db",
    "postgresql://u@v:s3cret@127.0.0.1/db",
    "postgresql://:s3cret@127.0.0.1/db",
    "postgresql://u:s3cret@s3cret/s3cret? s3cret@127.0.0.1/db",
    "postgresql://127.0.0.1/db?user=u&password=s3cret&sslpassword=s3cret",
    "host=127.0.0.1 password='s3cret s3cret' dbname=db",
    "host=127.0.0.1 password=s3cret&s3cret",
    "Server=127.0.0.1;PWD={s3cret s3cret}",
]


@pytest.mark.parametrize("text", SECRET)
def test_an_error_hides_the_password_and_keeps_the_rest(text):
    error = CheckerError(f"Cannot use {text} (write @ as %40).")
    assert "s3cret" not in str(error) + repr(error)
    assert "127.0.0.1" in str(error) and str(error).endswith(" (write @ as %40).")
    with pytest.raises(CheckerError, match="--out takes the name of a file"):
        refuse_url(text, "--out")


@pytest.mark.parametrize("text", [r"C:\Users\ann@work\out", "C:/data/out@2", "out/2026-12-01T02:00", "ann@work/out"])
def test_a_path_is_no_url(text):
    refuse_url(text, "--out")
    assert redact(f"Cannot read {text}: denied") == f"Cannot read {text}: denied"


def test_no_control_character_is_left_but_tabs_and_line_ends():
    assert without_controls("a\x1b[8;31mb\x1b]0;title\x07\x9b2J\rc\td\r\né") == "ab ]0;title  2J c\td\r\né"
