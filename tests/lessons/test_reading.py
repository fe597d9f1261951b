"""An instructor's own lessons, well and badly written."""

import random
import re
from dataclasses import asdict

import pytest

import sfuc
from sfuc.common.paths import ROOT
from sfuc.lessons.model import LessonError
from sfuc.lessons.placeholders import compute_answer
from sfuc.lessons.reading import lessons, read_lesson

EXAMPLE = re.search(r"```toml\n(.*?)```", (ROOT / "docs/lessons.md").read_text("utf-8"), re.S)[1]


def answer(path, text):
    path.write_text(text, encoding="utf-8")
    lesson = read_lesson(path)
    runs = {name: sfuc.solve(run.case, **asdict(run.options)) for name, run in lesson.runs.items()}
    right, text = compute_answer(lesson, runs)
    return lesson.choices[right].text, text


def test_the_example_in_the_docs_works(tmp_path):
    # Peak's second hour: $100 of no-load cost, and 10 MW at $40 in place of $20.
    assert answer(tmp_path / "mine.toml", EXAMPLE) == (
        "Two hours",
        "It runs in hours 2 to 3, which costs $300.00 more than one hour would.",
    )


def test_a_folder_adds_and_replaces_lessons_and_a_bad_file_spoils_no_other(tmp_path, monkeypatch):
    monkeypatch.delenv("SFUC_LESSONS", raising=False)
    shipped, faults = lessons()
    assert [int(name.split("-")[0]) for name in shipped] == list(range(1, len(shipped) + 1))
    assert len(shipped) >= 11 and faults == []
    monkeypatch.setenv("SFUC_LESSONS", str(tmp_path))
    assert "SFUC_LESSONS" in lessons()[1][0]
    (tmp_path / "mine.toml").write_text(EXAMPLE, encoding="utf-8-sig", newline="\r\n")
    (tmp_path / "2-reserve.toml").write_text(EXAMPLE)
    (tmp_path / "old.toml").write_text(EXAMPLE, encoding="utf-16")
    found, faults = lessons()
    assert list(found) == [*shipped, "mine"] and found["2-reserve"].title == "A short peak"
    assert faults == ["old.toml: the file must be saved as UTF-8"]


def test_a_case_can_be_a_file_in_the_lessons_folder(tmp_path):
    (tmp_path / "inline.toml").write_text(EXAMPLE)
    case = read_lesson(tmp_path / "inline.toml").case
    sfuc.save_case(case, tmp_path / "week 2.xlsx")
    (tmp_path / "from_file.toml").write_text('case = "week 2.xlsx"\n' + EXAMPLE.split("[case]")[0])
    assert read_lesson(tmp_path / "from_file.toml").case == case


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('title = "', "title = ", "not valid TOML.*line 1"),
        ("story =", "stroy =", "stroy: there is no such key"),
        ('"A short peak"', "3", "title: this must be text"),
        ("{hours sf Peak}", "{hours sf Wind}", "answer, {hours sf Wind}: there is no unit Wind"),
        ("{hours sf Peak}", "{hours sf}", "write it as hours RUN UNIT"),
        ("{hours sf Peak}", "{sf.__class__}", "there is no such fact"),
        ("{hours sf Peak}", "{hours sf Peak", "an unmatched brace"),
        ("{hours sf Peak}", "{output sf Peak 9}", "there is no hour 9"),
        ("{hours sf Peak}", "{bound sf}", "{bound sf}: the run has no bound"),
        ('"hours sf Peak"', '"cost other"', "measure, {cost other}: there is no run other"),
        (", up_to = 1", "", "choice 1, up_to: this is missing"),
        ('["min_up"]', '["gravity"]', "runs.free: 'gravity' is not a family"),
        (
            'without = ["min_up"]',
            'method = "guess"',
            "runs.free: method must be sf, refined, milp",
        ),
        ("{hours sf Peak}", "{sold sf Peak}", "there is no storage unit Peak"),
        ("{hours sf Peak}", "{emissions sf}", "has no emissions"),
        ("{hours sf Peak}", "{swap sf Base Peak}", "need different values of co2_rate"),
        ('without = ["min_up"]', 'case.stores = "name"', "runs.free.case.stores: there is no such"),
        ('without = ["min_up"]', 'case.storage = "name\\nB"', "runs.free.case: storage.*p_max"),
        ("decision = 1", 'store = "B"', "open.store: B is not among any that the case has"),
        ("decision = 1", 'store = "B"\nunit = "Peak"', "open.store: only one thing"),
        ('"unit_based"', '"unit"', "open.stage: unit is not among"),
        ("decision = 1", "hour = 2", "open.unit: this is missing"),
        ("min_up\n", "minup\n", "case.units: the column 'minup' is unknown"),
        ("2, 130", "2, 130, 7", "case.load: this is not a CSV table.*line 3"),
        ("2, 130", "2, lots", "case: load, hour 2, demand"),
        ("2, 130", "2, 900", "runs.sf: there is no schedule.*our 2"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cause(tmp_path, old, new, message):
    assert old in EXAMPLE
    with pytest.raises(LessonError, match=f"^mine.toml.*{message}"):
        answer(tmp_path / "mine.toml", EXAMPLE.replace(old, new, 1))


def test_any_damage_gives_a_lesson_or_a_clear_error(tmp_path):
    rng, outcomes = random.Random(1), set()
    values = ["1", "-1", "nan", "true", '""', '"x"', "[]", "[1, 2]", "{}", "[{}, {}]", "1979-05-27"]
    for _ in range(300):
        lines = EXAMPLE.splitlines()
        at = rng.randrange(len(lines))
        key, equals, _ = lines[at].partition(" = ")
        damage = ["", lines[at][: rng.randrange(40)], key + equals + rng.choice(values)]
        lines[at] = rng.choice(damage)
        (tmp_path / "mine.toml").write_text("\n".join(lines))
        try:
            outcomes.add(read_lesson(tmp_path / "mine.toml").file)
        except LessonError as error:
            outcomes.add(str(error)[:9] + " refused")
    assert outcomes == {"mine.toml", "mine.toml refused"}


def test_the_initial_commitment_can_still_be_quoted_under_its_released_name(tmp_path):
    for fact in ("initial_commitment", "draft"):
        text = EXAMPLE.replace("{hours sf Peak}", f"{{{fact} sf Peak}}")
        assert answer(tmp_path / "mine.toml", text)[1].startswith("It runs in hour 2, which")
