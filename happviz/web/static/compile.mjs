// Run by node, in a folder that holds Pyodide. For each NAME given, compile.py turns NAME.in into NAME.out.
import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";

const pyodide = await loadPyodide({ env: { PYTHONNODEBUGRANGES: "1" } }); // tracebacks without columns are smaller
pyodide.runPython(readFileSync("compile.py", "utf8"));
for (const name of process.argv.slice(2)) {
  pyodide.FS.writeFile("/tmp/in", readFileSync(`${name}.in`));
  try {
    pyodide.runPython("compile_archive('/tmp/in', '/tmp/out')");
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
  writeFileSync(`${name}.out`, pyodide.FS.readFile("/tmp/out"));
}
