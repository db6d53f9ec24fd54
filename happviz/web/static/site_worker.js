// What marimo's worker calls in place of its own start of Pyodide, on a site. ADDRESSES is put in front of this.
async function download(address, tell) {
  const response = await fetch(new URL(address, import.meta.url));
  if (!response.ok) throw new Error(`${address.split("?")[0]} is missing from the site (${response.status}).`);
  const counted = new TransformStream({
    transform(chunk, onward) {
      tell(chunk.length);
      onward.enqueue(chunk);
    },
  });
  return new Response(response.body.pipeThrough(counted)).blob();
}

export async function startSitePython({ convertNullToNone }) {
  const page = new BroadcastChannel("happviz-start"); // the page shows how far this has got
  let received = 0;
  const tell = (bytes) => page.postMessage({ share: (received += bytes) / ADDRESSES.bytes });
  const [plotly, ...archives] = await Promise.all([
    download(ADDRESSES.plotly, () => {}).then((blob) => blob.text()),
    ...Object.entries(ADDRESSES.archives).map(async ([name, address]) => [name, await download(address, tell)]),
  ]);
  const pyodide = await startPython(Object.fromEntries(archives), plotly, "/course", { convertNullToNone });
  // marimo would keep the notebook in the browser's database, which a lesson never needs and a browser may refuse.
  pyodide.FS.filesystems.IDBFS = pyodide.FS.filesystems.MEMFS;
  return pyodide;
}
