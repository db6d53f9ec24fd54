"""Import names that released notebooks use, and where each thing lives now.

Teachers hold edited copies of those notebooks, so the names keep working. When you move or rename something that a
notebook in tests/saved/ uses, add a row to one of the two tables; nothing else is needed. A new name is imported only
when its old one is asked for.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# A module whose file is gone -> the module that holds its contents now.
MODULES: dict[str, str] = {
    # analysis
    # figures
    "happviz.figures.labels": "happviz.figures.dp_labels",
    "happviz.figures.race": "happviz.figures.engine_race",
    "happviz.figures.ranking": "happviz.figures.benefit_ranking",
    "happviz.figures.saving": "happviz.figures.second_car_saving",
    # ui
    "happviz.ui.city": "happviz.lessons.city",
    "happviz.ui.congestion": "happviz.lessons.congestion",
    "happviz.ui.phoenix": "happviz.lessons.algorithms",
    "happviz.ui.quizzes": "happviz.ui.questions",
    "happviz.ui.roles": "happviz.lessons.ride_sharing",
    "happviz.ui.second_car": "happviz.lessons.second_car",
    "happviz.ui.simulating": "happviz.lessons.simulation",
    "happviz.ui.studio": "happviz.lessons.studio",
    "happviz.ui.varying": "happviz.lessons.sensitivity",
}

# "module.attribute" -> "module.attribute". The old module may be gone or still there. These rows come before MODULES.
ATTRIBUTES: dict[str, str] = {
    # analysis
    # figures
    "happviz.figures.street_map.street_prism": "happviz.figures.street_prism.street_prism",
    # ui
}


def _modules_with_old_names() -> set[str]:
    return {*MODULES, *(name.rpartition(".")[0] for name in ATTRIBUTES)}


def _look_up(module_name: str, attribute: str) -> object:
    """What `module_name.attribute` has become. Python calls this only for an attribute that the module lacks."""
    if new_name := ATTRIBUTES.get(f"{module_name}.{attribute}"):
        new_module, _, new_attribute = new_name.rpartition(".")
        return getattr(import_module(new_module), new_attribute)
    if module_name in MODULES and not attribute.startswith("__"):
        return getattr(import_module(MODULES[module_name]), attribute)
    raise AttributeError(f"module {module_name!r} has no attribute {attribute!r}")


def _add_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_look_up, module.__name__)


class _OldNamesLoader(Loader):
    """Loads a module with its usual loader, or as an empty one if its file is gone, and adds the old names."""

    def __init__(self, usual: Loader | None) -> None:
        self._usual = usual

    def exec_module(self, module: ModuleType) -> None:
        if self._usual and module.__spec__:
            module.__loader__ = module.__spec__.loader = self._usual  # a package's data files are found through it
            self._usual.exec_module(module)
        _add_old_names(module)


class _OldNamesFinder(MetaPathFinder):
    """Answers for the modules that the tables name, and for no others."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("happviz.") or name not in _modules_with_old_names():
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _OldNamesLoader(spec.loader)
        return spec


def install() -> None:
    """Make the old names work, in modules that are imported already and in those to come."""
    sys.meta_path.insert(0, _OldNamesFinder())
    for name in _modules_with_old_names() & sys.modules.keys():
        _add_old_names(sys.modules[name])
