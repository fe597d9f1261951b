"""Hundreds of random edits, pastes, undos and reloads, at speed, against a plain model."""

import copy
import random

import pandas as pd
from playwright.sync_api import expect

from sfuc import whatif
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.saving import STEPS_EACH_WAY

ROUNDS = 4  # each ends with a reload
ACTIONS_PER_ROUND = 60
CLICKED_SHARE = 0.5  # of the moves to a cell; the others are by keyboard
COLUMNS = ["name", "p_min", "p_max", "cost_fixed", "cost_linear", "cost_quadratic", "min_up"]
ROWS = 10
PINNED_ROWS = (1, 4, 8)
NAMES = ["Coal", "Gas 1", "7", *(f"U{number}" for number in range(1, ROWS + 1))]
NOT_NUMBERS = ["1,150", "x", "5 MW"]


class Model:
    """The unit table as a list of rows, with all its earlier and later states."""

    def __init__(self, rows):
        self.states, self.position = [rows], 0

    @property
    def rows(self):
        return self.states[self.position]

    def write(self, cells):
        rows = copy.deepcopy(self.rows)
        for (row, column), value in cells.items():
            rows[row][column] = value
        if rows != self.rows:
            self.states[self.position + 1 :] = [rows]
            self.position += 1

    def move_in_history(self, steps):
        self.position = min(self.position + steps, len(self.states) - 1)

    def reload(self):
        first = max(self.position - STEPS_EACH_WAY, 0)
        self.states = self.states[first : self.position + STEPS_EACH_WAY + 1]
        self.position -= first


class RandomUser:
    """Does each action both in the browser and in the model, and never waits for the app."""

    def __init__(self, app, model, seed):
        self.app, self.model, self.random = app, model, random.Random(seed)
        self.centres = {}

    def look_at_table(self):
        """Note where the cells are. Clicks aim there, as a hand does that is already on its way."""
        xs = [centre(self.app.cell("units_table", 0, i + 1))[0] for i in range(len(COLUMNS))]
        ys = [centre(self.app.cell("units_table", row, 1))[1] for row in range(ROWS)]
        self.centres = {(i, j): (x, y) for i, y in enumerate(ys) for j, x in enumerate(xs)}

    def act(self):
        actions = [self.type_cells, self.paste_block, self.clear_range, self.undo_or_redo]
        self.random.choices(actions, weights=[5, 2, 1, 3])[0]()

    def go_to_cell(self, first_row=0, first_column=0):
        """Go to a cell that leaves room for one more row and column."""
        row = self.random.randrange(first_row, ROWS - 1)
        column = self.random.randrange(first_column, len(COLUMNS) - 1)
        if self.random.random() < CLICKED_SHARE:
            self.app.page.mouse.click(*self.centres[row, column])
        else:
            self.app.send_keys("Control+Home " + "ArrowDown " * row + "ArrowRight " * column)
        return row, column

    def type_cells(self):
        row, first = self.go_to_cell()
        for column in range(first, first + self.random.randint(1, 2)):
            value = self.random_value(column)
            self.app.send_text(str(value) + "\t")
            self.model.write({(row, column): value})

    def random_value(self, column):
        if COLUMNS[column] == "name":
            return self.random.choice(NAMES)
        if self.random.random() < 0.1:
            return self.random.choice(NOT_NUMBERS)
        return self.random.randrange(-20, 2000) / 2

    def paste_block(self):
        row, column = self.go_to_cell(first_row=1, first_column=1)
        block = [[self.random.randrange(100, 999) for _ in range(2)] for _ in range(2)]
        text = "".join(f"{left}\t{right}\n" for left, right in block)
        self.app.copy_to_clipboard(text).send_keys("Control+v")
        self.model.write({(row + i, column + j): block[i][j] for i in (0, 1) for j in (0, 1)})

    def clear_range(self):
        row, column = self.go_to_cell()
        self.app.send_keys("Shift+ArrowDown Delete")
        self.model.write({(row, column): None, (row + 1, column): None})

    def undo_or_redo(self):
        key, step = self.random.choice([("Control+z", -1), ("Control+z", -1), ("Control+y", 1)])
        for _ in range(self.random.randint(1, 3)):
            if self.model.position + step < 0:
                return  # that would undo the opening of the case
            self.app.send_keys(key)
            self.model.move_in_history(step)


def centre(cell):
    box = cell.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def unit_rows(draft):
    rows = draft.tables["units"][COLUMNS].to_numpy().tolist()
    return [[None if pd.isna(cell) else cell for cell in row] for row in rows]


def shown(value):
    return "" if value is None else str(value).removesuffix(".0")


def test_random_input_at_speed_gives_the_case_of_a_plain_model(new_app):
    draft = sample_draft("ten_unit")
    for row in PINNED_ROWS:  # in the hour of its row's number
        draft = draft.with_case(whatif.pin_unit(draft.case, f"U{row + 1}", [row + 1], on=True))
    app = new_app(viewport={"width": 1366, "height": 900}).open_draft(draft)
    model = Model(unit_rows(draft))
    user = RandomUser(app, model, seed=1)
    for _ in range(ROUNDS):
        app.select_cell("units_table", 0, 1)
        user.look_at_table()
        with app.table_at_rest("units_table"):
            for _ in range(ACTIONS_PER_ROUND):
                user.act()
        assert unit_rows(app.saved_draft()) == model.rows
        app.reload()
        model.reload()
        for row, cells in enumerate(model.rows):
            expect(app.cell("units_table", row, 3)).to_have_text(shown(cells[2]))

    app.select_cell("units_table", 0, 1).send_text("".join(f"G{row}\n" for row in range(ROWS)))
    pins = app.saved_draft().tables["pins"]
    assert list(zip(pins["unit"], pins["hour"], strict=True)) == [
        (f"G{row}", row + 1) for row in PINNED_ROWS
    ]
