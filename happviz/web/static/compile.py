"""Run by compile.mjs, inside Pyodide. archives.py describes the format."""

import json
import marshal
from importlib.util import MAGIC_NUMBER


def compile_archive(source: str, target: str) -> None:
    """Copy the inside of an archive, with bytecode in place of each .py file. Docstrings and assertions are dropped."""
    contents = {}
    with open(source, "rb") as file:
        for path, size in json.loads(file.readline()):
            content = file.read(size)
            if path.endswith(".py"):
                code = compile(content, path, "exec", dont_inherit=True, optimize=2)
                contents[f"{path}c"] = MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            else:
                contents[path] = content
    with open(target, "wb") as file:
        file.write(json.dumps([[path, len(content)] for path, content in contents.items()]).encode() + b"\n")
        file.writelines(contents.values())
