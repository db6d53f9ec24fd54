"""The notebooks of a course, and how much of each can run in a browser."""

import ast
import re
import sys
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from happviz.formats.files import decode, read_bytes
from happviz.scenario.errors import InputError
from happviz.ui.course import LESSONS, Lesson

# These need numba or scipy throughout, and show what they computed when the site was built.
_STORED = ("city", "simulation")
# In these, some solves need numba. Their values are stored, and the rest runs.
_PARTLY_STORED = ("congestion",)
_OWN_LESSON_MINUTES = 15
_RESERVED = ("assets", "pictures", "runtime")  # the site's other folders


class SiteLesson(NamedTuple):
    """A lesson with its notebook. One that is `stored` runs only when the site is built."""

    lesson: Lesson
    notebook: Path
    stored: bool
    needs_stored_values: bool


def _imported(tree: ast.Module) -> set[str]:
    """The top-level packages that some code imports."""
    names = [alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and not node.level]
    return {name.partition(".")[0] for name in names}


def _described(name: str, text: str) -> Lesson:
    """The course's entry for a notebook, or one made up for a teacher's own, with the heading that it has now."""
    heading = re.search(r'mo\.md\(\s*r?(?:"""|")\s*# +([^\n"]+)', text)
    title = name.replace("_", " ").capitalize()
    own = Lesson(name, title, heading[1] if heading else "", _OWN_LESSON_MINUTES, title)
    lesson = next((lesson for lesson in LESSONS if lesson.name == name), own)
    return lesson._replace(question=heading[1].strip()) if heading else lesson


def is_notebook(path: Path) -> bool:
    """Whether a Python file is a marimo notebook, and not a module for notebooks to import."""
    return b"marimo.App(" in read_bytes(path)


def site_lessons(folder: Path, packages: Collection[str]) -> list[SiteLesson]:
    """The notebooks in a folder: the course's in their order, then any others. `packages` are those of the browser."""
    texts = {path: decode(read_bytes(path), path.name) for path in sorted(folder.glob("*.py"))}
    imports = {}
    for path, text in texts.items():
        try:
            imports[path.stem] = _imported(ast.parse(text))
        except (SyntaxError, ValueError) as error:
            raise InputError(f"{path} is not valid Python: {error}.") from None
    known = {*packages, *sys.stdlib_module_names, *imports}
    unable = {name for name, wanted in imports.items() if wanted - known}
    while more := {name for name, wanted in imports.items() if wanted & unable} - unable:
        unable |= more

    order = [lesson.name for lesson in LESSONS]
    notebooks = [path for path in texts if is_notebook(path)]
    notebooks.sort(key=lambda path: order.index(path.stem) if path.stem in order else len(order))
    if not notebooks:
        raise InputError(f"{folder} holds no notebooks. Give --course the folder that happviz edit made.")
    for path in notebooks:
        if path.stem.lower() in _RESERVED or not re.fullmatch(r"\w[\w .-]*", path.stem):
            raise InputError(f'{path}: a lesson cannot be at "{path.stem}/" on a site. Give the file another name.')
    return [
        SiteLesson(
            _described(path.stem, texts[path]), path, path.stem in (*_STORED, *unable), path.stem in _PARTLY_STORED
        )
        for path in notebooks
    ]
