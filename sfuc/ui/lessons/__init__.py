"""The parts of the Lessons page: the list of lessons, one lesson, and the exercise."""
