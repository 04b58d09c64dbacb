"""Makes text safe for a terminal or a log: without passwords, and without escape codes."""

import re

# In each pattern, group 2 is the password. It runs to the last @, since people paste passwords that hold @, / and ?.
# A URL that has been through `Path` has only one slash, and on Windows a backslash.
_IN_URL = re.compile(r"(\w\w:[/\\]{1,2}[^:/\\\s]*:)(.*(?=@\S)|\S*)(@)")
_NO_SCHEME = re.compile(r"((?<!\S)[^\s:]{2,}:)(?![/\\])(?!\w+:[/\\])(\S+)(@)")
_AS_KEY = re.compile(
    r"""((?:password|passwd|pwd)\s*=\s*)('(?:\\.|[^'])*'|"[^"]*"|\{[^}]*\}|(?:[^&\s]|&(?!\w+=))*)()""", re.IGNORECASE
)
_PASSWORDS = (_AS_KEY, _IN_URL, _NO_SCHEME)
_ESCAPE_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e]|\r(?!\n)")


def redact(text: str) -> str:
    """The text, with *** in place of the password of any URL or connection string in it."""
    for pattern in _PASSWORDS if "@" in text else (_AS_KEY,):
        text = pattern.sub(r"\1***\3", text)
    return text


def passwords_in(text: str) -> list[str]:
    return [found[2] for pattern in _PASSWORDS for found in pattern.finditer(text)]


def without_controls(text: str) -> str:
    """The text, without the characters that would command a terminal. Tabs and line ends stay."""
    return _CONTROL.sub(" ", _ESCAPE_CODE.sub("", text))
