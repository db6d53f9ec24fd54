"""plotly.js, cut down to the kinds of trace that happviz draws. Maps and the rest are over half of its size.

The bundle is a row of `var name=wrap(...)` modules, and the last one registers each kind of trace. So a kind goes by
leaving it off that list, and then dropping the modules that nothing calls. Other versions are used whole.

This is the only file that reads plotly's minified code. tests/report/test_plotly_version.py fails once a newer
plotly.js is installed than those known here.
"""

import json
import re
from functools import cache
from importlib.resources import files

KINDS = ("scatter", "bar", "heatmap", "scatter3d", "mesh3d")
KNOWN_VERSIONS = ("4.1.1",)  # add one once the browser tests pass with it
_CALL = re.compile(r"(?<![\w$])([\w$]+)\(\)")  # as in `ab()`, which loads the module ab
_LAZY = re.compile(r'[ ,]([\w$]+)=[\w$]+\(\(\)=>\{"use strict"')


@cache
def whole_plotly() -> str:
    """The copy of plotly.js that the plotly package ships."""
    return files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8")


def version_of(script: str) -> str | None:
    """The version that a copy of plotly.js states in its first lines, such as "4.1.1"."""
    found = re.search(r"plotly\.js v(\S+)", script[:200])
    return found[1] if found else None


def _is_wanted(name: str, modules: dict[str, str]) -> bool:
    """Whether the registered module `name` is, or points to, a trace of one of `KINDS`. `modules` is code by name."""
    pointed = re.search(r"exports=([\w$]+)\(\)", modules[name])
    kind = re.search(r'moduleType:"trace",name:"(\w+)"', modules[pointed[1] if pointed else name])
    return bool(kind and kind[1] in KINDS)


def trimmed(script: str) -> str:
    """The script with only `KINDS`, which it then names in `Plotly.kinds`. One that does so already stays as it is."""
    end = re.search(r"return ([\w$]+)\(\);\}\)\(\);", script)
    if version_of(script) not in KNOWN_VERSIONS or not end or "\nPlotly.kinds = " in script:
        return script
    last = end[1]
    wrap = script[script.rindex(f"var {last}=") :].partition("=")[2].partition("(")[0]
    starts = list(re.finditer(rf"var ([\w$]+)={re.escape(wrap)}\(\(?[\w$,]*\)?=>\{{", script))
    modules = {a[1]: script[a.start() : b.start()] for a, b in zip(starts, [*starts[1:], end], strict=True)}
    before, listed, after = re.split(r"(?<=register\(\[)([^\]]*)", modules[last])
    modules[last] = before + ",".join(f"{n}()" for n in _CALL.findall(listed) if _is_wanted(n, modules)) + after

    # A module's text runs on over any ES modules that follow it. They start as `name=lazy(()=>{`.
    owners = {
        inner: name for name, text in modules.items() if '(()=>{"use strict"' in text for inner in _LAZY.findall(text)
    } | {name: name for name in modules}
    head, kept = script[: starts[0].start()], set[str]()
    waiting = [last, *_CALL.findall(head)]
    while waiting:
        if (name := owners.get(waiting.pop())) and name not in kept:
            kept.add(name)
            waiting += _CALL.findall(modules[name])
    body = "".join(text for name, text in modules.items() if name in kept)
    return f"{head}{body}{script[end.start() :]}\nPlotly.kinds = {json.dumps(KINDS)};"


@cache
def plotly_js() -> str:
    """The script that pages and reports load: cut down if its version is known, and else whole."""
    return trimmed(whole_plotly())
