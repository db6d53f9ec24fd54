// HiGHS in WebAssembly, for solvers/programs/highs_in_browser.py. It needs archives.js.

// Resolves to a function that takes {mps, options} as JSON, and gives what highs_worker.py would write.
async function loadHighs(archive) {
  const files = await unpack(archive);
  const [{ default: create }, module] = await Promise.all([
    import(scriptAddress(files.get("build/highs.mjs"))),
    WebAssembly.compile(files.get("build/highs.wasm")),
  ]);
  const highs = await create({
    instantiateWasm: (imports, done) => WebAssembly.instantiate(module, imports).then(done),
  });
  const FEASIBLE = 2; // of primal_solution_status

  function solve(model, options) {
    model.options.set(options);
    model.run();
    const status = model.getModelStatus(),
      { optimal, infeasible } = highs.constants.modelStatus;
    const hasPlan = status === optimal || model.info.get("primal_solution_status") === FEASIBLE;
    const chosen = hasPlan
      ? [...model.getSolution().colValue].flatMap((value, column) => (value > 0.5 ? [model.getColName(column)] : []))
      : null;
    return [chosen, model.info.get("mip_dual_bound"), status === optimal || status === infeasible];
  }

  return (question) => {
    const { mps, options } = JSON.parse(question);
    // An infinite bound becomes null.
    return JSON.stringify(highs.withModel({ format: "mps", data: mps }, (model) => solve(model, options)));
  };
}

// The body of a worker that holds HiGHS alone.
function answerQuestions() {
  let loading;
  self.onmessage = async ({ data: { archive, question } }) => {
    try {
      postMessage({ answer: (await (loading ??= loadHighs(archive)))(question) });
    } catch (error) {
      postMessage({ error: String(error) });
    }
  };
}

// Runs HiGHS in workers of its own, so that Python can report progress meanwhile and end a search at any time.
// `start(question)` gives {ended, stop}, where `ended` resolves to {answer} or {error}.
function highsApart(archive) {
  const source = `const scriptAddress = ${scriptAddress};\n${unpack}\n${loadHighs}\n(${answerQuestions})();`;
  const address = scriptAddress(source),
    idle = [];
  return (question) => {
    let worker, timer, answered;
    const ended = new Promise((resolve) => {
      // A turn later, so that no worker is made from within a call that Python is about to pause.
      timer = setTimeout(() => {
        worker = idle.pop() ?? new Worker(address, { type: "module" });
        worker.onerror = () => resolve({ error: "its worker could not start" });
        worker.onmessage = ({ data }) => {
          answered = !data.error;
          resolve(data);
        };
        worker.postMessage({ archive, question });
      });
    });
    function stop() {
      clearTimeout(timer);
      if (answered && !idle.length) idle.push(worker);
      else worker?.terminate();
    }
    return { ended, stop };
  };
}
