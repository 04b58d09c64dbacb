"""Text in any common encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re
from collections.abc import Iterator
from contextlib import closing

from checker.errors import CheckerError
from checker.records.columns import ASSIGNMENT_COLUMNS
from checker.records.headers import count_recognised
from checker.sources.io import limits
from checker.sources.io.files import Member

BLOCK_BYTES = 4 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text:
    """A file's text. Lines that are not UTF-8 are read in a code page, and `warnings` then says which."""

    def __init__(self, member: Member, encoding: str | None = None) -> None:
        self.member, self._encoding = member, encoding
        self._code_page: str | None = None
        self.warnings: list[str] = []

    def blocks(self, size: int | None = None) -> Iterator[bytes]:
        """Pieces of about that size, which may end anywhere but inside a character or a line end."""
        size = size or BLOCK_BYTES
        with self.member.open() as stream:
            data = stream.read(size)
            encoding = self._encoding or _marked_encoding(data)
            decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
            held, first = b"", True
            while data:
                following = stream.read(size)
                block = held + (self._declared(decoder, data, not following) if decoder else data)
                if first and (marks := re.match(rb"(?:\xef\xbb\xbf)+", block)):
                    block = block[marks.end() :]
                first = False
                cut = _safe_cut(block) if following else len(block.rstrip(b"\x1a"))
                block, held, data = block[:cut], block[cut:], following
                if _is_binary(block):
                    raise CheckerError(
                        f"{self.member.name} is corrupt, or not a format that can be read: it is not text."
                    )
                yield self._utf8(_line_feeds(block))

    def line_blocks(self) -> Iterator[bytes]:
        """Pieces that end with a line. Only the last may lack its line feed."""
        held = b""
        for block in self.blocks():
            block = held + block
            cut = block.rfind(b"\n") + 1
            self._check_lines(block)
            block, held = block[:cut], block[cut:]
            if block:
                yield block
        if held:
            yield held

    def lines(self) -> Iterator[str]:
        for block in self.line_blocks():
            yield from block.decode().removesuffix("\n").split("\n")

    def head(self) -> str:
        """The start, for telling a format. Empty if this is not text."""
        data = self.member.head()
        encoding = self._encoding or _marked_encoding(data)
        if _is_binary(data) and not encoding:
            return ""
        with closing(self.blocks(1 << 16)) as blocks:  # type: ignore[type-var]
            return next(blocks, b"").decode()

    def _check_lines(self, block: bytes) -> None:
        start = 0
        while len(block) - start > limits.RECORD_BYTES:
            start = block.rfind(b"\n", start, start + limits.RECORD_BYTES + 1) + 1
            if not start:
                raise CheckerError(f"{self.member.name} has a line of over 1 MiB, which is the limit.")

    def _declared(self, decoder: codecs.IncrementalDecoder, data: bytes, final: bool) -> bytes:
        try:
            return decoder.decode(data, final).encode()
        except UnicodeError as error:
            raise CheckerError(f"{self.member.name} is cut short, corrupt or in another encoding: {error}.") from error

    def _utf8(self, block: bytes) -> bytes:
        if _is_utf8(block):
            return block
        lines = block.split(b"\n")
        legacy = [place for place, line in enumerate(lines) if not _is_utf8(line)]
        if not self._code_page:
            self._code_page = _code_page(b"\n".join(lines[place] for place in legacy[:1000]))
            self.warnings.append(
                f"{self.member.name} is not UTF-8, and was read as {self._code_page}. "
                "If names look wrong, save it as UTF-8 or set `encoding` in a mapping."
            )
        for place in legacy:
            lines[place] = _recoded(lines[place], self._code_page)
        return b"\n".join(lines)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero beside each ASCII character.
    even, odd = data[:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and 0 not in others:
            return encoding
    return None


def _is_binary(data: bytes) -> bool:
    """A few zeros pad a cell. A long run of them is a hole in the file; beside other control codes, it is not text."""
    return b"\0" in data and (bytes(256) in data or len(re.findall(rb"[\1-\10\16-\31]", data[:4096])) > 3)


def _safe_cut(block: bytes) -> int:
    """After the last line feed or, where there is none, after a byte that no encoding has inside a character."""
    return block.rfind(b"\n") + 1 or max(map(block.rfind, (b",", b" ", b";", b"\t"))) + 1 or len(block)


def _line_feeds(block: bytes) -> bytes:
    if b"\r" not in block:
        return block
    simple = block.replace(b"\r\n", b"\n")
    return simple if b"\r" not in simple else re.sub(rb"\r\r?\n|\r", b"\n", block)


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recoded(line: bytes, code_page: str) -> bytes:
    """In Western text, what is valid UTF-8 stays so: such a line was pieced together from two sources."""
    if code_page != "cp1252":
        return line.decode(code_page, errors="replace").encode()
    text = line.decode(errors="surrogateescape")
    strays = re.compile("[\udc80-\udcff]+")
    return strays.sub(lambda run: run[0].encode(errors="surrogateescape").decode(code_page, "replace"), text).encode()


def _code_page(sample: bytes) -> str:
    """Windows-1252 for accents among ASCII letters, where detectors do badly. Else by a header, or the detector."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(run for run in runs if run > 2) < sum(runs) / 2:
        return "cp1252"
    if page := _code_page_of_header(sample.partition(b"\n")[0][:4096]):
        return page
    from charset_normalizer import from_bytes

    pages = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030", "koi8_r", "cp1252"]
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def _code_page_of_header(line: bytes) -> str | None:
    """The detector errs on a short file, and a garbled header would leave its column unread."""
    for page in ("gb18030", "cp950", "cp1251", "cp1256"):
        cells = (cell.strip() for cell in re.split(r'[,;\t|"]', line.decode(page, "replace")))
        if count_recognised((cell for cell in cells if not re.match(r"\W*[A-Za-z]", cell)), ASSIGNMENT_COLUMNS):
            return page
    return None
