import inspect
from pathlib import Path

import checker


def test_the_manual_lists_every_public_name_and_keyword():
    page = (Path(__file__).parent.parent / "docs" / "python.md").read_text(encoding="utf-8")
    keywords = [
        name for name, each in inspect.signature(checker.scan).parameters.items() if each.kind is each.KEYWORD_ONLY
    ]
    assert "plugins" in keywords
    assert [name for name in (*checker.__all__, *keywords) if f"`{name}`" not in page] == []
    assert all(getattr(checker, name) for name in checker.__all__)
