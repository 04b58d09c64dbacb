import re
from pathlib import Path

import checker.sources
from checker.engine.options import ASSUMPTIONS
from checker.reports.text.assumptions import explained

FROM_READERS = ("height-from-structure", "peak-density", "frequency-drift", "station-type-assumed")


def test_every_built_in_assumption_is_explained():
    readers = "".join(path.read_text(encoding="utf-8") for path in Path(checker.sources.__file__).parent.rglob("*.py"))
    added = re.findall(r'add_assumption\(.*"([a-z-]+)"\)', readers)
    assert added and [word for word in (*ASSUMPTIONS, *FROM_READERS, *added) if not explained(word)] == []


def test_an_assumed_value_names_both_options_and_a_plugins_word_has_no_meaning():
    assert "--assume or --defaults" in explained("assumed:eirp_dbw=0")
    assert explained("invented-word") == ""
