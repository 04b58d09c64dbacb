import json

import pytest
from jsonschema import Draft202012Validator

from checker.records.columns import ASSIGNMENT_COLUMNS, LIMITS, STATION_COLUMNS
from checker.resources import data_folder


def schema(name):
    content = json.loads((data_folder("schemas") / f"{name}.schema.json").read_text(encoding="utf-8"))
    Draft202012Validator.check_schema(content)
    return content


@pytest.mark.parametrize(
    ("name", "columns"), [("input-assignment", ASSIGNMENT_COLUMNS), ("input-station", STATION_COLUMNS)]
)
def test_the_published_schemas_are_what_the_readers_check(name, columns):
    properties = schema(name)["properties"]
    assert set(properties) - {"problem"} == {column.name for column in columns}
    limits = {key: (value["minimum"], value["maximum"]) for key, value in properties.items() if "minimum" in value}
    assert limits == {column.name: LIMITS[column.name] for column in columns if column.kind == "number"}


def test_a_mapping_can_name_every_column():
    assert set(schema("mapping")["$defs"]["name"]["enum"]) == {c.name for c in ASSIGNMENT_COLUMNS} - {"assumptions"}
