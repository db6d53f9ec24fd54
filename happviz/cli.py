"""The `happviz` command."""

import argparse
import json
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from happviz.api import export, sensitivity, solve, write_report
from happviz.formats.source import load, save
from happviz.scenario.edit import read_assignments
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.solvers.engines import ENGINES

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
BAD_INPUT, INTERRUPTED = 2, 130


def _progress(message: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{message}", end="", file=sys.stderr, flush=True)


def _scenario(args: argparse.Namespace) -> Scenario:
    return load(args.source, read_assignments(args.set), progress=_progress)


def _solved(args: argparse.Namespace) -> Result:
    try:
        return solve(_scenario(args), args.engine, time_limit=args.time_limit, progress=_progress)
    finally:
        _progress("")


def _solve(args: argparse.Namespace) -> int:
    result = _solved(args)
    if args.export:
        export(result, args.export)
    print(json.dumps(result.to_dict(), indent=2) if args.json else result.summary())
    return EXIT_STATUS[result.status]


def _sensitivity(args: argparse.Namespace) -> int:
    low, high = args.range
    curve = sensitivity(_scenario(args), args.path, low, high, engine=args.engine, time_limit=args.time_limit)
    print(json.dumps(curve.to_dict(), indent=2) if args.json else curve.summary())
    return EXIT_STATUS["feasible" if any(regime.points for regime in curve.regimes) else "infeasible"]


def _report(args: argparse.Namespace) -> int:
    result = _solved(args)
    write_report(result, args.output)
    print(f"{result.headline} Wrote {args.output}")
    return EXIT_STATUS[result.status]


def _convert(args: argparse.Namespace) -> int:
    save(_scenario(args), args.output, embed_network=args.embed_network)
    print(f"Wrote {args.output}")
    return 0


def _app(args: argparse.Namespace) -> int:
    from happviz.ui.server import serve

    serve(args.port, open_browser=not args.no_browser)
    return 0


def _edit(args: argparse.Namespace) -> int:
    from happviz.ui.workspace import copy_course, open_editor

    for kept in copy_course(args.folder):
        print(f"Kept your changed {kept}")
    return open_editor(args.folder, open_browser=not args.no_browser)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="happviz", description="Who in a household does what, when, in which car?")
    parser.add_argument("--version", action="version", version=version("happviz"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    source = argparse.ArgumentParser(add_help=False)
    source.add_argument("source", metavar="SOURCE", help="a file, a folder or a sample's name")
    source.add_argument("--set", action="append", default=[], metavar="PATH=VALUE", help="such as a3.benefit=17")
    solver = argparse.ArgumentParser(add_help=False, parents=[source])
    solver.add_argument("--engine", choices=ENGINES, default="auto")
    solver.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds with the best plan so far")
    as_json = argparse.ArgumentParser(add_help=False)
    as_json.add_argument("--json", action="store_true", help="print JSON alone")
    browser = argparse.ArgumentParser(add_help=False)
    browser.add_argument("--no-browser", action="store_true", help="do not open a browser")

    command = commands.add_parser("app", parents=[browser], help="serve the notebooks (the default)")
    command.add_argument("--port", type=int, help="by default 2718, or the next free one")
    command.set_defaults(run=_app)

    command = commands.add_parser("edit", parents=[browser], help="copy the notebooks and samples, and edit them")
    command.add_argument("folder", nargs="?", type=Path, default=Path("happviz-course"), metavar="FOLDER")
    command.set_defaults(run=_edit)

    command = commands.add_parser("solve", parents=[solver, as_json], help="print the day plan")
    command.add_argument("--export", type=Path, metavar="FILE", help="also write the plan as .csv, .geojson or .gpkg")
    command.set_defaults(run=_solve)

    command = commands.add_parser("convert", parents=[source], help="save a scenario in another format")
    command.add_argument("-o", "--output", type=Path, required=True, help="a .toml or .xlsx file, or a folder for CSV")
    command.add_argument("--embed-network", action="store_true", help="write a network's trips out as links")
    command.set_defaults(run=_convert)

    command = commands.add_parser("sensitivity", parents=[solver, as_json], help="print where the plan changes")
    command.add_argument("path", metavar="PATH", help="such as a3.benefit, a1.duration, a1.start or waiting_cost")
    command.add_argument("--range", nargs=2, required=True, metavar=("LOW", "HIGH"))
    command.set_defaults(run=_sensitivity)

    command = commands.add_parser("report", parents=[solver], help="write one self-contained HTML page")
    command.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.html")
    command.set_defaults(run=_report)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    args = _parser().parse_args(words)
    if argv is None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that solvers are stopped on the way out
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        return int(args.run(args))
    except HappvizError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
