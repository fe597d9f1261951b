"""A format that is not read is named, with what to do instead."""

import pytest

from tests.importer.support import refusal, unit, workbook

FILES = [
    ("ProblemNum 0\r\nHorizonLen 24\r\nNumThermal 10\r\n", "OR-Library", "CSV"),
    ('{"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}', "pandapower", "CSV"),
    (workbook(bus=[["vn_kv"], [110]], ext_grid=[["bus"], [0]]), "pandapower", "CSV"),
    (b"\x89HDF\r\n\x1a\n\0\0", "netCDF", "export_to_csv_folder"),
    (b"CDF\x01\0\0\0\0", "netCDF", "export_to_csv_folder"),
    ("xgd_table.colnames = {'MinUp', 'MinDown'};\nxgd_table.data = [1 1; 3 3];", "MOST", "convert"),
    ("p = struct( ...\n 'type', 'mpcData');\np.values(:, 1, 1) = [440; 480];", "MOST", "convert"),
    ("units = {\n    'A': {'Pmin': 1, 'Pmax': 9},\n}\nload = [5, 6]\n", "Python source", "CSV"),
    ("df = pd.DataFrame({'Pmax': [9, 8], 'mc': [1, 2]})\n", "Python source", "CSV"),
    ("Pmax = {1: 455, 2: 130}\n", "Python source", "CSV"),
    ("units = [\n    Unit('A', 1, 9),\n    Unit('B', 2, 8),\n]\n", "Python source", "CSV"),
    ("from numpy import array\ndef case():\n    ppc['bus'] = array([[1, 3]])\n", "Python", "CSV"),
    ('{"cells": [{"cell_type": "code"}]}', "Jupyter", "paste"),
    (b"%PDF-1.7\n", "PDF", "paste"),
]


@pytest.mark.parametrize(("data", "name", "remedy"), FILES, ids=[file[1] for file in FILES])
def test_the_format_is_named_with_a_remedy(data, name, remedy):
    message = refusal(both=data)
    assert name in message and remedy in message


def test_arrays_are_read_next_to_dictionaries_of_options():
    code = "import numpy as np\noptions = {'gap': 0.01}\nstyle = {'load': 'red', 'lw': 2}\n"
    assert unit(code + "Pmax = np.array([90, 80])\nmc = [7, 9]\n").p_max == 90
