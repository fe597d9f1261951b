"""The Lessons page's parts: a lesson, and the exercise."""
