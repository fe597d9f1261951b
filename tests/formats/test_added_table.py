"""A table that is added to the registry is saved and read back with no change to any format.

The tests add tables to a copy of the package, as a developer would, and run it in a new process.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sfuc

ROW_CLASSES = """

@dataclass(frozen=True, kw_only=True)
class Electrolyser:
    name: str
    p_max: float
    flexible: bool = False
    bus: str = ""
    offtake: tuple[float, ...] = ()

    def __post_init__(self):
        object.__setattr__(self, "offtake", tuple(self.offtake))


@dataclass(frozen=True, kw_only=True)
class Derating:
    unit: str
    hour: int
    p_max: float
"""
TABLE_ENTRIES = """
from sfuc.case.rows import Derating, Electrolyser

TABLES["electrolysers"] = TableSpec(
    "Hydrogen plants",
    (
        Field("name", "text", "", "required", "E1", "Its name."),
        Field("p_max", "number", "MW", "required", "20", "Maximum consumption."),
        Field("flexible", "flag", "0 or 1", "0", "1", "It may be turned down."),
        _BUS,
    ),
    Electrolyser,
    10,
    noun="electrolyser",
    plural="electrolysers",
    label="electrolyser",
    results=(ResultTable("electrolysis", "Electrolysis", "MW", injection=-1),),
)
TABLES["offtake"] = TableSpec(
    "Hydrogen offtake",
    (_HOUR,),
    None,
    MAX_HOURS,
    series=Series("electrolysers", "offtake", Field("a name", "number", "t", "0", "2", "Tonnes.")),
)
TABLES["deratings"] = TableSpec(
    "Reduced ratings",
    (*PIN_FIELDS[:2], Field("p_max", "number", "MW", "required", "20", "Maximum output.")),
    Derating,
    10,
    noun="derating",
    plural="deratings",
)
"""
CASE_ATTRIBUTES = "    electrolysers: tuple = ()\n    deratings: tuple = ()\n"

# Prints what the tests examine, as JSON.
SCRIPT = """
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd

import sfuc
from sfuc.case.rows import Derating, Electrolyser
from sfuc.formats.result_json import read_schedule
from sfuc.formats.saving import save_result

thermal = sfuc.Case([sfuc.Unit(name="A", p_max=100, cost_linear=10)], [50, 60])
case = replace(
    thermal,
    electrolysers=[
        Electrolyser(name="E1", p_max=20, flexible=True, offtake=[1, 2.5]),
        Electrolyser(name="E2", p_max=0.1 + 0.2, offtake=[4, 3]),
    ],
    deratings=[Derating(unit="A", hour=2, p_max=80)],
)
seen = {}
for path in ("case", "case.zip", "case.xlsx"):
    sfuc.save_case(case, path)
    sfuc.save_case(case, path)  # sfuc must recognise its own files in order to replace them
    seen[path] = sfuc.load_case(path) == case
sfuc.save_case(thermal, "case")
seen["files after removal"] = sorted(file.name for file in Path("case").iterdir())


class ResultWithElectrolysis(sfuc.Result):
    '''Stands in for a solver that knows the new component.'''

    def table(self, name):
        rows = pd.Index(["E1", "E2"], name="electrolyser")
        return pd.DataFrame([[5.0, 6.0], [0.0, 0.25]], rows, [1, 2])


solved = sfuc.solve(thermal)
attributes = {name: getattr(solved, name) for name in solved.__dataclass_fields__}
result = ResultWithElectrolysis(**attributes | {"case": case})
for path in ("result", "result.xlsx"):
    save_result(result, path)
    save_result(result, path)
seen["result.xlsx"] = sfuc.load_case("result.xlsx") == case
seen["sheet"] = list(openpyxl.load_workbook("result.xlsx")["electrolysis"].values)
seen["csv"] = Path("result/electrolysis.csv").read_text()
seen["hourly total"] = pd.read_csv("result/hours.csv")["electrolysis"].tolist()
seen["json"] = read_schedule("", Path("result/result.json").read_bytes(), case).component_tables
try:
    sfuc.save_pypsa(case, "pypsa")
except sfuc.CaseError as error:
    seen["refused by the export"] = [fault.table for fault in error.faults]
print(json.dumps(seen))
"""


def insert_before(file, landmark, addition):
    source = file.read_text(encoding="utf-8")
    assert source.count(landmark) == 1
    file.write_text(source.replace(landmark, addition + landmark), encoding="utf-8")


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("added_table")
    package = shutil.copytree(Path(sfuc.__file__).parent, folder / "sfuc")
    with (package / "case" / "rows.py").open("a", encoding="utf-8") as rows:
        rows.write(ROW_CLASSES)
    insert_before(package / "case" / "fields.py", "\nFIELDS = ", TABLE_ENTRIES)
    insert_before(package / "case" / "model.py", "\n    def __post_init__", CASE_ATTRIBUTES)
    process = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
    assert not process.stderr  # no notice that a table or a column was not used
    return json.loads(process.stdout)


@pytest.mark.parametrize("path", ["case", "case.zip", "case.xlsx", "result.xlsx"])
def test_the_case_comes_back_exactly(seen, path):
    assert seen[path]


def test_the_file_of_an_emptied_table_is_removed(seen):
    assert seen["files after removal"] == ["load.csv", "units.csv"]


def test_its_result_table_is_written_in_every_format(seen):
    assert seen["csv"] == "electrolyser,1,2\nE1,5,6\nE2,0,0.25\n"
    assert seen["sheet"] == [["electrolyser", 1, 2], ["E1", 5, 6], ["E2", 0, 0.25]]
    assert seen["json"] == {"electrolysis": [[5, 6], [0, 0.25]]}
    assert seen["hourly total"] == [5, 6.25]


def test_the_export_to_pypsa_refuses_it_by_name(seen):
    assert seen["refused by the export"] == ["electrolysers", "offtake", "deratings"]
