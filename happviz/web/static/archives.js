// Reads the archives that archives.py writes.

// Resolves to the files in an archive, given as a Blob: a Map from path to bytes.
async function unpack(archive) {
  const unzipped = archive.stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(unzipped).arrayBuffer());
  let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  return new Map(index.map(([path, size]) => [path, bytes.subarray(at, (at += size))]));
}

// An address for a script that works in a page opened from disk too, where one of the kind blob: does not.
const scriptAddress = (source) =>
  new FileReaderSync().readAsDataURL(new Blob([source], { type: "text/javascript" }));
