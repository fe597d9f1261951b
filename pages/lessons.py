"""Lessons: predict a result, see it computed, and step through the solve; and an exercise."""

from sfuc.lessons.reading import lessons
from sfuc.ui import frame, navigation
from sfuc.ui.frame.case_bar import Undoable
from sfuc.ui.lessons import contents, exercise, lesson
from sfuc.ui.widgets import address, components, elements

all_lessons, faults = lessons()
entries = contents.entries(all_lessons)
name = contents.selected(entries)
is_lesson = name in all_lessons  # or else the exercise


def history() -> Undoable:
    """Undo, Redo and Reset act on what the page shows, and never on the user's own case."""
    if is_lesson:
        return lesson.LessonHistory(all_lessons[name])
    return exercise.attempt(all_lessons.values())


with frame.page("Lessons", history):
    components.style_sheet("lessons.css")
    address.write_choice("lesson", name, next(iter(entries)))
    if is_lesson and address.has_stage():
        lesson.draw_steps(all_lessons[name])
        navigation.halt()

    contents.draw(entries, name)
    if faults:
        elements.bullets(faults, "warning", lead="Some lessons could not be read.")
    if is_lesson:
        lesson.draw(all_lessons[name])
    else:
        exercise.draw(all_lessons.values())
