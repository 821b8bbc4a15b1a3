"""`platework check` beside Fractal's own rules for argument schemas."""

import json
import os
import re
import subprocess

import pytest
from conftest import ROOT
from fractal_task_tools._specs import validate_schema

NULL = {"type": "null"}
DEFS = {
    "A": {"type": "object", "properties": {}},
    "B": {"type": "object", "properties": {}},
    "Choice": {"type": "string", "enum": ["a"]},
}
A, B, CHOICE = ({"$ref": f"#/$defs/{name}"} for name in DEFS)


def our_findings(file):
    command = [os.environ.get("PLATEWORK_NODE", "node"), ROOT / "dist/node/platework.js", "check", file, "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, text=True).stdout)
    return {(each["rule"], each["locations"][0]["place"]) for each in report["findings"] if "rule" in each}


def their_first_finding(schema, path):
    try:
        validate_schema(schema=schema, path=path, root_schema=schema)
    except ValueError as error:
        return re.fullmatch(r"\[(E\d\d)\] .* at (\S*)", str(error)).groups()


@pytest.mark.parametrize(
    "rule, part",
    [
        ("E02", {"type": "object", "definitions": {}}),
        ("E03", {"type": "string", "enum": [1, "a"]}),
        ("E04", {"title": "Anything"}),
        ("E05", {"type": "boolean"}),
        ("E06", {"type": "object", "additionalProperties": {"type": "boolean"}}),
        ("E07", {"type": "object", "default": {"a": " "}}),
        ("E08", {"type": "array", "prefixItems": [{"type": "boolean"}]}),
        ("E10", {"anyOf": [{"type": "boolean"}, NULL], "default": None}),
        ("E11", {"anyOf": [DEFS["Choice"], NULL]}),
        ("E12", {"anyOf": [CHOICE, NULL]}),
        ("E13", {"anyOf": [{"type": "string"}, {"type": "integer"}]}),
        ("E14", {"anyOf": [A, B]}),
        ("E15", {"anyOf": [A, {"type": "string"}, NULL]}),
        ("E20", {"oneOf": [A, B], "items": {"type": "string"}}),
        ("E21", {"oneOf": [A, B]}),
        ("E22", {"oneOf": [A, DEFS["B"]], "discriminator": {"propertyName": "kind"}}),
    ],
)
def test_each_rule_is_reported_where_fractal_reports_it(tmp_path, rule, part):
    schema = {"type": "object", "properties": {"x": part}, "$defs": DEFS}
    task = {"name": "T", "executable_parallel": "t.py", "args_schema_parallel": schema}
    manifest = {"manifest_version": "2", "args_schema_version": "fractal_schema_v1", "task_list": [task]}
    (tmp_path / "m.json").write_text(json.dumps(manifest))
    theirs = their_first_finding(schema, "/task_list/0/args_schema_parallel")
    assert theirs[0] == rule
    assert our_findings(tmp_path / "m.json") == {theirs}


def test_the_verdicts_agree_on_every_real_schema(shared):
    verdicts = []
    for file in sorted((shared / "data/manifests").glob("*.json")):
        ours = our_findings(file)
        for index, task in enumerate(json.loads(file.read_text())["task_list"]):
            for key in (key for key in task if key.startswith("args_schema")):
                path = f"/task_list/{index}/{key}"
                theirs = their_first_finding(task[key], path)
                here = {each for each in ours if f"{each[1]}/".startswith(f"{path}/")}
                assert theirs in here if theirs else not here, (file.name, theirs, here)
                verdicts.append(bool(theirs))
    assert len(verdicts) == 165 and any(verdicts) and not all(verdicts)
