"""All exercises by their ids. Each is computed only when it is asked for.

A module `lesson_NN` of this folder lists its own in a dict `EXERCISES`, and is found by its name.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module

from wmwssp_widgets.course import exercises
from wmwssp_widgets.course.exercises.kinds import Exercise, FunctionExercise

EXERCISES: dict[str, Callable[[], Exercise | FunctionExercise]] = {}
for module in pkgutil.iter_modules(exercises.__path__):
    if module.name.startswith("lesson_"):
        EXERCISES |= import_module(f"{exercises.__name__}.{module.name}").EXERCISES
