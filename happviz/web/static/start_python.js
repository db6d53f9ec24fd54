// Starts Pyodide in a worker from archives alone, with no request of its own. It needs archives.js and highs.js.
const NOWHERE = "embedded://pyodide/";
const LIBRARY = "/lib/python3.14"; // as in contents.py
const PLOTLY_PATH = `${LIBRARY}/site-packages/plotly/package_data/plotly.min.js`;
const EMPTY_ZIP = new Uint8Array([0x50, 0x4b, 5, 6, ...new Array(18).fill(0)]);

// Pyodide fetches its WebAssembly and a zip of the standard library. Ours is among the files, as bytecode.
function answerFetches(wasm) {
  const fetchOthers = self.fetch;
  self.fetch = async (address, ...more) => {
    if (!String(address).startsWith(NOWHERE)) return fetchOthers(address, ...more);
    if (!String(address).endsWith(".wasm")) return new Response(EMPTY_ZIP);
    return new Response(wasm, { headers: { "Content-Type": "application/wasm" } });
  };
  return () => (self.fetch = fetchOthers);
}

function writeFiles(disk, files) {
  const folders = new Set();
  for (const [path, bytes] of files) {
    const folder = path.slice(0, path.lastIndexOf("/"));
    if (!folders.has(folder)) disk.mkdirTree(folder);
    folders.add(folder);
    disk.writeFile(path, bytes, { canOwn: true });
  }
}

// Resolves to Pyodide. `archives` are Blobs by name, `plotly` is the page's copy of plotly.js, which goes into the
// reports that are downloaded, and `folder` is where modules are looked for first. `options` are Pyodide's own.
async function startPython(archives, plotly, folder, options = {}) {
  const { pyodide: core, highs, ...others } = archives;
  const unpacking = Promise.all(Object.values(others).map(unpack));
  const own = await unpack(core);
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => import(scriptAddress(own.get(name)))),
  );
  const restoreFetch = answerFetches(own.get("pyodide.asm.wasm"));
  const pyodide = await loadPyodide({
    ...options,
    env: { PYTHONPATH: `${folder}:${LIBRARY}`, PYDANTIC_DISABLE_PLUGINS: "1" },
    indexURL: NOWHERE,
    createPyodideModule,
    lockFileContents: { info: { abi_version: "2026_0" }, packages: {} },
    fsInit: async (disk) => {
      for (const files of await unpacking) writeFiles(disk, files);
      writeFiles(disk, [[PLOTLY_PATH, new TextEncoder().encode(plotly)]]);
    },
  });
  restoreFetch();

  const canPause = "Suspending" in WebAssembly; // see runtime/browser_jobs.py
  pyodide.registerJsModule("happviz_page", {
    archive: (name) => new FileReaderSync().readAsArrayBuffer(archives[name]),
    start_highs: highsApart(highs),
    solve_with_highs: canPause ? undefined : await loadHighs(highs),
  });
  return pyodide;
}
