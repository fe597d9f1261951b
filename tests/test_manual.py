"""The manual's pages on files and the command line say what the product does."""

import re
import shlex
from pathlib import Path

import pytest

from sfuc.case import fields, schema
from sfuc.cli import main
from sfuc.common.paths import ROOT
from sfuc.formats import limits
from sfuc.importer.cells.roles import DERIVED
from sfuc.solver import MAX_RAMPED_UNIT_HOURS


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def field_table(table):
    rows = [
        f"| `{f.name}` | {f.unit} | {f.default} | `{f.example}` | {f.help} |"
        for f in fields.FIELDS[table]
    ]
    head = ["| Column | Unit | Default | Example | Meaning |", "|---|---|---|---|---|"]
    return "\n".join(head + rows).replace("$", r"\$")


@pytest.mark.parametrize("table", [name for name in fields.FIELDS if name not in fields.SERIES])
def test_the_format_page_has_the_table_of_fields(table):
    assert f"\n\n{field_table(table)}\n\n" in page("case-format")


def test_the_format_page_has_the_limits():
    stated = re.findall(r"\| ([\d,]+)( MB)? \|\n", page("case-format"))
    assert [int(n.replace(",", "")) * (10**6 if mb else 1) for n, mb in stated] == [
        fields.MAX_UNITS, fields.MAX_HOURS, fields.MAX_RENEWABLE_PLANTS,
        fields.MAX_STORAGE_UNITS, fields.MAX_BUSES,
        fields.MAX_LINES, MAX_RAMPED_UNIT_HOURS, schema.MAX_VALUE, limits.MAX_BYTES,
        limits.MAX_CELLS, limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELL_LENGTH,
        limits.MAX_FILES,
    ]  # fmt: skip


def test_every_flag_and_every_extra_field_is_explained(capsys):
    main(["solve", "--help"])
    flags = set(re.findall(r"--[a-z-]*[a-z]", capsys.readouterr().out)) - {"--help"}
    names = {role.name for roles in DERIVED.values() for role in roles}
    assert flags | names <= set(re.findall(r"`([\w-]+)", page("command-line") + page("importing")))


@pytest.mark.parametrize(
    "name", ["command-line", "importing", "peer-formats", "prices", "textbook-methods"]
)
def test_the_examples_print_what_they_show(name, tmp_path, monkeypatch, capsys):
    """``$ cat`` makes a file. For ``$ sfuc``, ``...`` in the output shown stands for anything."""
    monkeypatch.chdir(tmp_path)
    sessions = "".join(re.findall(r"```console\n(.*?)```", page(name), re.DOTALL))
    steps = re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", sessions)
    assert steps
    for line, shown in steps:
        program, *words = shlex.split(line)
        if program == "cat":
            Path(words[0]).write_text(shown, encoding="utf-8")
            continue
        status = main(words)
        out, err = capsys.readouterr()
        assert status == (2 if "error:" in shown else 0), line
        pattern = ".*".join(map(re.escape, shown.strip().split("...")))
        assert re.fullmatch(pattern, (err + out).strip(), re.DOTALL), f"{line}\n{err}{out}"
