"""Kinds that a host program hands in."""

from types import SimpleNamespace

import numpy as np
import pytest

import checker
from tests.engine.kinds.invented_rules import rule, rule_file
from tests.scans import ground, scan, table, verdicts

ROWS = [ground(frequency_mhz=405, licensee=name) for name in ("Allowed", "Other", None)]
SCHEMA = {"required": ["licensee"], "properties": {"licensee": {"type": "string"}}}


def reserved(rows, rule, criterion):
    names = rows["licensee"]
    margin = np.where(names == criterion["licensee"], 0, np.where(np.equal(names, None), np.nan, -1))
    return {"margin": margin, "missing": "licensee is missing"}


def kind(check=reserved, name="reserved", schema=SCHEMA):
    return checker.CheckKind(name, "a band for one licensee", schema, check)


@pytest.fixture
def rules(tmp_path):
    return rule_file(tmp_path, rule({"licensee": "Allowed"}, kind="reserved"))


def test_a_kind_may_be_given_alone_or_through_a_hook(rules):
    holder = SimpleNamespace(register_check_kinds=checker.hookimpl(lambda: [kind()]))
    for plugins in (kind(), [holder]):
        result = scan(ROWS, None, rules=rules, plugins=plugins)
        assert verdicts(result) == ["pass", "violation", "unassessed"]
        assert result.assignments.reason[1:].tolist() == ["fails c0 of decree", "licensee is missing"]
    coordinator = checker.Coordinator(table(ROWS), None, rules=rules, plugins=[holder])
    assert verdicts(coordinator.check(ROWS[1])) == ["violation"]
    with pytest.raises(checker.CheckerError, match="no loaded plugin has the kind 'reserved'"):
        scan(ROWS, None, rules=rules)


@pytest.mark.parametrize(
    ("check", "message"),
    [
        (lambda *_: 1 / 0, "The plugin reserved .* ZeroDivisionError"),
        (lambda rows, *_: rows["colour"], "colour is not a column"),
        (lambda *_: None, "must return a dict"),
        (lambda *_: {"margin": [1.0]}, r"shape \(1,\), but the number of rows is 3"),
        (lambda *_: {"margin": [[1], [1, 2], []]}, "not an array"),
        (lambda *_: {"margin": [True, False, True]}, "must hold numbers"),
        (lambda *_: {"margin": 1, "aplies": False}, "the key 'aplies'"),
        (lambda *_: {"margin": 1, "unit": 3}, "'unit' must be one text"),
    ],
)
def test_a_kind_that_fails_is_named(rules, check, message):
    with pytest.raises(checker.CheckerError, match=f"The kind 'reserved' could not check c0 of decree.*{message}"):
        scan(ROWS, None, rules=rules, plugins=kind(check))


@pytest.mark.parametrize(
    ("plugin", "message"),
    [
        (kind(name="transmitter"), "already a check kind named 'transmitter'"),
        (kind(name="interference"), "is built in"),
        (kind(schema={"properties": 3}), "schema of the kind 'reserved' is not valid"),
        (kind(schema={"properties": {"licensee": {"$ref": "#/$defs/absent"}}}), "refers to a part that it lacks"),
        (kind(schema={"properties": {"licensee": {"type": "integer"}}}), "key 'licensee': it must be a whole number"),
        ("my_plugin", "has no function that is marked"),
    ],
)
def test_a_plugin_that_cannot_be_used_is_named(rules, plugin, message):
    with pytest.raises(checker.CheckerError, match=message):
        scan(ROWS, None, rules=rules, plugins=[plugin])
