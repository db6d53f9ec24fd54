"""The `happviz` command."""

import argparse
import json
import signal
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from happviz import api
from happviz.formats.scenarios.saved_report import Claim
from happviz.formats.source import load, save
from happviz.report.hand_ins import Found, default_output, hand_ins, scenarios_in
from happviz.runtime.deadline import Progress
from happviz.runtime.jobs import ExecutorError, executor_for
from happviz.scenario.edit import read_assignments
from happviz.scenario.errors import HappvizError, InputError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.solvers.engines import CONGESTION, ENGINES

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
BAD_INPUT, INTERRUPTED = 2, 130


def _progress(message: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{message}", end="", file=sys.stderr, flush=True)


def _say_once() -> Progress:
    """Prints each new step of a build on a line of its own."""
    return cache(lambda step: print(f"{step[0].upper()}{step[1:]}...", file=sys.stderr, flush=True))


def _print(answer: Any, as_json: bool) -> None:
    _progress("")
    print(json.dumps(answer.to_dict(), indent=2) if as_json else answer.summary())


def _scenario(args: argparse.Namespace, source: Path | Scenario | None = None) -> Scenario:
    return load(source or args.source, read_assignments(args.set), progress=_progress)


def _solved(
    args: argparse.Namespace, source: Path | Scenario | None = None, best: list[Result] | None = None
) -> Result:
    """`best` is kept up to date with the best plan so far."""
    best = [] if best is None else best

    def improved(result: Result) -> None:
        best[:] = [result]
        if result.seconds > 1 and not sys.stderr.isatty():
            print(f"{result.seconds:.0f} s: {result.headline}", file=sys.stderr, flush=True)

    scenario, order = _scenario(args, source), [name.strip() for name in args.order.split(",") if name.strip()]
    with executor_for(args.scheduler, args.workers) as executor:
        return api.solve(
            scenario,
            args.engine,
            congestion=args.congestion,
            order=order,
            time_limit=args.time_limit,
            progress=lambda message: _progress(" ".join([*(_best_so_far_words(each) for each in best), message])),
            executor=executor,
            improved=improved,
        )


def _best_so_far_words(result: Result) -> str:
    return f"Best {amount(result.cost or 0)}" + ("." if result.gap is None else f", gap {result.gap:.1%}.")


def _exit_status(result: Result) -> int:
    return BAD_INPUT if result.failures else EXIT_STATUS[result.status]


def _solve(args: argparse.Namespace) -> int:
    best: list[Result] = []
    try:
        result = _solved(args, best=best)
    except KeyboardInterrupt:
        for result in best:
            _print(replace(result, notes=("Interrupted. This is the best plan so far.", *result.notes)), args.json)
        raise
    _print(result, args.json)
    if args.export:
        api.export(result, args.export)
    return _exit_status(result)


def _sensitivity(args: argparse.Namespace) -> int:
    low, high = args.range
    with executor_for(args.scheduler, args.workers) as executor:
        curve = api.sensitivity(
            _scenario(args), args.path, low, high, engine=args.engine, time_limit=args.time_limit, executor=executor
        )
    _print(curve, args.json)
    return EXIT_STATUS["feasible" if any(regime.points for regime in curve.regimes) else "infeasible"]


def _about_patterns(args: argparse.Namespace, question: Callable[..., Any], *more: object) -> Any:
    """Ask and print one of `api.chances`, `api.infer` and `api.estimate`, with its own further arguments."""
    scenario, options = _scenario(args), {"congestion": args.congestion, "time_limit": args.time_limit}
    with executor_for(args.scheduler, args.workers) as executor:
        answer = question(scenario, *more, progress=_progress, executor=executor, **options)
    _print(answer, args.json)
    return answer


def _chances(args: argparse.Namespace) -> int:
    return EXIT_STATUS[_about_patterns(args, api.chances, args.scale).status]


def _infer(args: argparse.Namespace) -> int:
    return EXIT_STATUS[_about_patterns(args, api.infer, args.performed, args.household).status]


def _estimate(args: argparse.Namespace) -> int:
    if args.balanced and not args.export:
        raise InputError("--balanced is about the choice table. Name a file for it with --export FILE.csv.")
    estimate = _about_patterns(args, api.estimate, args.observed)
    if args.export:
        estimate.export(args.export, args.balanced)
    return EXIT_STATUS[estimate.status]


def _report_folder(args: argparse.Namespace, found: Found, output: Path) -> int:
    from happviz.report.answers import expected_answer
    from happviz.report.folder import MARKING_SECONDS, find_teacher, write_reports

    def solve(source: Path | Scenario, claim: Claim | None) -> Result:
        """What was handed in is solved within a time limit, and a report as it says it was."""
        asked = argparse.Namespace(**vars(args))
        if found.handed_in:
            asked.time_limit = MARKING_SECONDS if args.time_limit is None else args.time_limit
            asked.congestion = claim.congestion if claim else args.congestion
        return _solved(asked, source)

    expected = expected_answer(args.expect, args.tolerance, args.choices)
    teacher = find_teacher(found.top_scenarios, args.against)
    index, entries = write_reports(found.sources, output, solve, teacher, expected)
    _progress("")
    for entry in entries:
        words = f"{entry.source}: {entry.words}"
        if entry.link and entry.answer_mark and entry.answer_mark.verdict:
            words += f" The answer is {entry.answer_mark.verdict}."
        if entry.mark.true:
            words += f" Is the stated cost true? {entry.mark.true.capitalize()}. {entry.mark.why}"
        print(words.strip(), file=sys.stdout if entry.link else sys.stderr)
    print(f"Wrote {index}")
    return 0 if all(entry.link for entry in entries) else BAD_INPUT


def _report(args: argparse.Namespace) -> int:
    source = Path(args.source)
    marking = [
        name for name in ("against", "expect", "tolerance", "choices") if getattr(args, name) not in (None, 0, "")
    ]
    one_page = args.output and args.output.suffix.lower() == ".html" and len(scenarios_in(source)) == 1 and not marking
    if args.live and (marking or not args.output):
        raise InputError("--live writes one page for one scenario, and marks nothing. Name the page with -o FILE.html.")
    if not one_page and not args.live:
        with hand_ins(source, output := args.output or default_output(source), bool(marking)) as found:
            if found.sources:
                return _report_folder(args, found, output)
    if marking or not args.output:
        way = f"--{marking[0]} needs one" if marking else "For one scenario, name the page with -o FILE.html"
        raise InputError(f'"{args.source}" is not a folder that holds scenarios or reports. {way}.')
    result = _solved(args)
    _progress("")
    api.write_report(result, args.output, live=args.live, progress=_say_once())
    print(f"{result.headline} Wrote {args.output}")
    return _exit_status(result)


def _convert(args: argparse.Namespace) -> int:
    save(_scenario(args), args.output, embed_network=args.embed_network)
    print(f"Wrote {args.output}")
    return 0


def _generate(args: argparse.Namespace) -> int:
    save(api.generate(args.source, args.households, seed=args.seed, changes=read_assignments(args.set)), args.output)
    print(f"Wrote {args.output}")
    return 0


def _simulate(args: argparse.Namespace) -> int:
    names = ("objective", "queues", "minutes", "step_seconds", "scale", "seed", "time_limit")
    units = {
        name: unit
        for name in ("time_unit", "length_unit", "speed_unit", "capacity_per")
        if (unit := getattr(args, name))
    }
    options = {name: getattr(args, name) for name in names}
    simulation = api.simulate(args.network, args.trips, args.iterations, units=units, progress=_progress, **options)
    _print(simulation, args.json)
    if args.output:
        api.write_report(simulation, args.output)
    return 0


def _app(args: argparse.Namespace) -> int:
    from happviz.ui.server import serve

    serve(args.host, args.port, open_browser=not args.no_browser)
    return 0


def _edit(args: argparse.Namespace) -> int:
    from happviz.ui.course_folder import copy_course, open_editor

    for kept in copy_course(args.folder):
        print(f"Kept your changed {kept}", flush=True)
    return open_editor(args.folder, open_browser=not args.no_browser)


def _site(args: argparse.Namespace) -> int:
    from happviz.ui.site import build_site

    lessons = build_site(args.folder, args.course, _say_once())
    stored = [each.lesson.name for each in lessons if each.stored]
    print(f"Wrote {len(lessons)} lessons to {args.folder}")
    if stored:
        print(f"These cannot run in a browser, and show their default results: {', '.join(stored)}")
    print(f'To try it: python -m http.server --bind 127.0.0.1 --directory "{args.folder}"')
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="happviz", description="Who in a household does what, when, in which car?")
    parser.add_argument("--version", action="version", version=version("happviz"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def shared(*parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        return argparse.ArgumentParser(add_help=False, parents=parents)

    def command(name: str, run: Any, words: str, *parents: argparse.ArgumentParser) -> Any:
        added = commands.add_parser(name, parents=parents, help=words, description=words)
        added.set_defaults(run=run)
        return added.add_argument

    source, timed, as_json, browser = shared(), shared(), shared(), shared()
    source.add_argument("source", metavar="SOURCE", help="a file, a folder or a sample's name")
    source.add_argument("--set", action="append", default=[], metavar="PATH=VALUE", help="such as a3.benefit=17")
    timed.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds with the best so far")
    as_json.add_argument("--json", action="store_true", help="print JSON alone")
    browser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parallel = shared(source, timed)
    parallel.add_argument("--scheduler", metavar="ADDRESS", help="run households and sweeps on a Dask cluster")
    parallel.add_argument("--workers", type=int, metavar="N", help="run them in N local processes")
    engine, patterns = shared(parallel), shared(parallel, as_json)
    engine.add_argument("--engine", choices=ENGINES, default="auto")
    patterns.add_argument("--congestion", choices=CONGESTION, default="optimal", help="road capacity needs ignore")
    solver = shared(engine)
    solver.add_argument("--congestion", choices=CONGESTION, default="optimal")
    solver.add_argument("--order", default="", metavar="H2,H1", help="the households that choose first at equilibrium")

    option = command("app", _app, "serve the notebooks (the default)", browser)
    option("--port", type=int, help="by default 2718, or the next free one")
    option("--host", nargs="?", default="127.0.0.1", const="0.0.0.0", help="serve a room, behind an access token")

    option = command("edit", _edit, "copy the notebooks and samples, and edit them", browser)
    option("folder", nargs="?", type=Path, default=Path("happviz-course"), metavar="FOLDER")

    option = command("site", _site, "write the lessons as static files, which run in a browser alone")
    option("folder", type=Path, metavar="FOLDER")
    option("--course", type=Path, metavar="FOLDER", help="your own notebooks and samples, from happviz edit")

    option = command("solve", _solve, "print the day plan", solver, as_json)
    option("--export", type=Path, metavar="FILE", help="also write the plan as .csv, .geojson or .gpkg")

    option = command("sensitivity", _sensitivity, "print where the plan changes", engine, as_json)
    option("path", metavar="PATH", help="such as a3.benefit, a1.duration, a1.start or waiting_cost")
    option("--range", nargs=2, required=True, metavar=("LOW", "HIGH"))

    option = command("chances", _chances, "print how likely each day is", patterns)
    option("--scale", type=float, required=True, metavar="S", help="the doubt, in units of cost; small is none")

    option = command("infer", _infer, "print the least change of benefits that would explain a day", patterns)
    option("--performed", required=True, metavar="A1,A2", help="what was done; required activities may be left out")
    option("--household", metavar="H", help="whose day it was, if there are several")

    option = command("estimate", _estimate, "estimate benefits from many observed days", patterns)
    option("observed", metavar="OBSERVED", help="a .csv or .xlsx table with the columns household and activity")
    option("--export", type=Path, metavar="FILE.csv", help="also write the choice table, in long form")
    option("--balanced", action="store_true", help="list every alternative there for every household, as for xlogit")

    option = command("report", _report, "write a self-contained page, or mark a folder or .zip of them", solver)
    option("-o", "--output", type=Path, help="an .html file, or for a folder a folder (FOLDER/marked)")
    hidden = "leave out the benefit sliders and break points, which give answers away"
    option("--hand-out", action="append_const", dest="set", const="hand_out=true", help=hidden)
    option("--live", action="store_true", help="put the solver inside, so that the reader can change the day")
    option("--against", metavar="SOURCE", help="the teacher's scenario or link, to list what differs from it")
    option("--expect", metavar="ANSWER", help="mark the answers against this: 24, 7:45, yes, B or one of --choices")
    option("--tolerance", type=float, default=0, metavar="X", help="how far from an expected number is still right")
    option("--choices", default="", metavar="bus,car", help="the answers on offer, unless they are letters, yes or no")

    option = command("convert", _convert, "save a scenario in another format", source)
    option("-o", "--output", type=Path, required=True, help="a .toml or .xlsx file, or a folder for CSV")
    option("--embed-network", action="store_true", help="write a network's trips out as links")

    option = command("generate", _generate, "make example households on a scenario's roads or a network file", source)
    option("-o", "--output", type=Path, required=True, help="a .toml or .xlsx file, or a folder for CSV")
    option("--households", type=int, default=100, metavar="N")
    option("--seed", type=int, default=0)

    option = command("simulate", _simulate, "run the regional queue simulation", timed, as_json)
    option("network", metavar="NETWORK", help="a network file, or a scenario")
    option("trips", metavar="TRIPS", help='a TNTP or CSV trip table, a number of trips to generate, or "plans"')
    option("-o", "--output", type=Path, metavar="FILE.html", help="also write a report")
    option("--iterations", type=int, default=10, metavar="N")
    option("--objective", choices=("optimal", "equilibrium"), default="optimal")
    option("--queues", choices=("point", "spatial"), default="point")
    option("--minutes", type=float, default=60, help="the period over which the trips leave")
    option("--step-seconds", type=int, default=6)
    option("--scale", type=float, default=1, help="simulate this share of the trips, with this share of capacity")
    option("--seed", type=int, default=0)
    for name in ("--time-unit", "--length-unit", "--speed-unit", "--capacity-per"):
        option(name, help="as in a scenario's network table")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    args = _parser().parse_args(words)
    if argv is None:
        for stop in (signal.SIGINT, signal.SIGTERM):  # so that solvers are stopped on the way out
            signal.signal(stop, signal.default_int_handler)
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        return int(args.run(args))
    except (HappvizError, ExecutorError) as error:
        _progress("")
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # such as `happviz solve ... | head`
        sys.stdout = None
        return 0
