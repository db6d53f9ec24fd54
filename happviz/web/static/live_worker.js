// The worker of a live report. Its first message starts Python, and the later ones are for widgets/page_host.py.

// Undoes `as_text` of live_report.py: each five letters are the digits of four bytes, and a last group may be short.
function bytesOf(text, letters) {
  const digitOf = new Uint8Array(128).fill(84);
  [...letters].forEach((letter, digit) => (digitOf[letter.charCodeAt(0)] = digit));
  const codes = new TextEncoder().encode(`${text}    `),
    bytes = new DataView(new ArrayBuffer(Math.ceil(text.length / 5) * 4));
  for (let from = 0, to = 0; from < text.length; to += 4) {
    let number = 0;
    for (const end = from + 5; from < end; from++) number = number * 85 + digitOf[codes[from]];
    bytes.setUint32(to, number);
  }
  return new Uint8Array(bytes.buffer, 0, Math.floor((text.length * 4) / 5));
}

const announce = (stage) => postMessage({ stage });
const failed = (error) => postMessage({ failed: String(error.message ?? error) });

self.onmessage = async ({ data: { archives, letters, plotly, scenario, name } }) => {
  try {
    const blobs = Object.entries(archives).map(([each, text]) => [each, new Blob([bytesOf(text, letters)])]);
    announce("python");
    const pyodide = await startPython(Object.fromEntries(blobs), plotly, "/live");
    announce("solver");
    const post = (json, buffers) => postMessage({ json, buffers: buffers.toJs() });
    const host = await pyodide.pyimport("happviz.widgets.live_area").start(scenario, name, post);
    self.onmessage = async ({ data: { json, buffers } }) => {
      const files = pyodide.toPy(buffers);
      await host.receive(json, files).then(() => postMessage({ received: true }), failed);
      files.destroy();
    };
  } catch (error) {
    failed(error);
  }
};
