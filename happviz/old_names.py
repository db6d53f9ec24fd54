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
    "happviz.ui.Asker": "happviz.ui.questions.QuestionMaker",
    "happviz.ui.arcs": "happviz.ui.result_panels.chosen_arcs",
    "happviz.ui.at_home": "happviz.ui.result_panels.home_notes",
    "happviz.ui.city.area_between": "happviz.lessons.released_notebooks.area_between",
    "happviz.ui.city.exports": "happviz.lessons.city.map_downloads",
    "happviz.ui.city.homes": "happviz.lessons.released_notebooks.homes",
    "happviz.ui.congestion.closing": "happviz.lessons.congestion.with_closed_links",
    "happviz.ui.congestion.three_cases": "happviz.lessons.released_notebooks.three_cases",
    "happviz.ui.congestion.town": "happviz.lessons.released_notebooks.town",
    "happviz.ui.desk": "happviz.ui.controls.lesson_controls",
    "happviz.ui.drivers": "happviz.ui.result_panels.people_with_prisms",
    "happviz.ui.exercises": "happviz.lessons.released_notebooks.exercises",
    "happviz.ui.phoenix.table_9": "happviz.lessons.released_notebooks.table_9",
    "happviz.ui.quizzes.at_equilibrium": "happviz.lessons.congestion.at_equilibrium",
    "happviz.ui.roles.TWO_ERRANDS": "happviz.lessons.released_notebooks.TWO_ERRANDS",
    "happviz.ui.roles.two_errands": "happviz.lessons.released_notebooks.two_errands",
    "happviz.ui.second_car.both_days": "happviz.lessons.released_notebooks.both_days",
    "happviz.ui.second_car.both_rules": "happviz.lessons.released_notebooks.both_rules",
    "happviz.ui.second_car.question": "happviz.lessons.released_notebooks.question",
    "happviz.ui.second_car.savings": "happviz.lessons.released_notebooks.savings",
    "happviz.ui.second_car.sliders": "happviz.lessons.released_notebooks.sliders",
    "happviz.ui.second_car.tell": "happviz.lessons.second_car.show_verdict",
    "happviz.ui.second_car.with_bus": "happviz.lessons.released_notebooks.with_bus",
    "happviz.ui.simulating.all_arrive": "happviz.lessons.released_notebooks.all_arrive",
    "happviz.ui.simulating.delay_halves": "happviz.lessons.released_notebooks.delay_halves",
    "happviz.ui.simulating.outcome": "happviz.lessons.released_notebooks.outcome",
    "happviz.ui.simulating.run_both": "happviz.lessons.released_notebooks.run_both",
    "happviz.ui.studio.explanations": "happviz.ui.explanations.explanations_panel",
    "happviz.ui.studio.keepers": "happviz.lessons.studio.keep_buttons",
    "happviz.ui.studio.openers": "happviz.ui.open_controls.sample_and_file_pickers",
    "happviz.ui.studio.spreadsheets": "happviz.ui.file_buttons.spreadsheets",
    "happviz.ui.varying.curve_around": "happviz.lessons.released_notebooks.curve_around",
    "happviz.ui.what_if": "happviz.lessons.released_notebooks.what_if",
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
