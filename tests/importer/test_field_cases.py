"""Small invented files in the shapes of real ones give the right cost, or a question.

Each folder of tests/data/field has an ``expect.json`` with these keys:

    args      the arguments of ``sfuc solve``
    cost      the optimum in $, or null if sfuc's model cannot give the file's answer
    names     if the file raises a question or is refused: words that the message must contain
    answers   further arguments that answer the question, and then give ``cost``
    source    the file whose shape it has, or the rule that it tests
"""

import json
from pathlib import Path

import pytest

from sfuc.cli import exit_status, main

FOLDERS = sorted((Path(__file__).parents[1] / "data" / "field").iterdir())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_file_gives_its_cost_or_names_what_is_unclear(folder, monkeypatch, capsys):
    expected = json.loads((folder / "expect.json").read_text(encoding="utf-8"))
    monkeypatch.chdir(folder)
    command = ["solve", *expected["args"], "--method", "milp", "--gap", "0", "--json"]
    if "names" in expected:
        assert main(command) == exit_status.BAD_INPUT
        message = capsys.readouterr().err
        assert expected["names"] and all(word in message for word in expected["names"]), message
        if "answers" not in expected:
            return
    status = main([*command, *expected.get("answers", [])])
    printed = capsys.readouterr()
    assert status == exit_status.SUCCESS, printed.err
    assert json.loads(printed.out)["total_cost"] == pytest.approx(expected["cost"], abs=0.01)
