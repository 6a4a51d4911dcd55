// Runs the WebAssembly MiniZinc of the npm package `minizinc`: node minizinc_in_node.js PACKAGE
// Each line of input is a job {args, files, outputFiles, stdin}, and gets one line of output,
// {code, stdout, stderr, outputFiles}. The package's own entry for Node only calls an installed
// driver, so this gives its web worker the little of a browser that it needs.
const crypto = require("crypto").webcrypto;
const fs = require("fs");
const path = require("path");
const readline = require("readline");
const vm = require("vm");

const dist = path.resolve(process.argv[2], "dist");
const script = new vm.Script(fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8"));

async function startWorker() {
  let listener, deliver;
  let input = [];
  const scope = {
    WorkerGlobalScope: class {},
    location: new URL("file:///minizinc-worker.js"),
    fetch: async (name) =>
      new Response(fs.readFileSync(path.join(dist, name)), {
        headers: { "Content-Type": "application/wasm" },
      }),
    addEventListener: (_, handler) => (listener = handler),
    postMessage: (message) => deliver(message),
    console: new console.Console(process.stderr),
    ...{ URL, TextDecoder, TextEncoder, WebAssembly, crypto, performance, setTimeout },
  };
  scope.self = scope;
  script.runInNewContext(scope);
  // The worker posts its first message as the answer, and `ready` after every job.
  const send = async (data) => {
    const messages = [];
    deliver = (message) => messages.push(message);
    await listener({ data });
    return messages[0] ?? { code: -1, stderr: "the worker did not answer" };
  };
  await send({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });
  // Emscripten reads standard input through the browser's prompt, a line at a time.
  scope.window = { prompt: () => input.shift() ?? null };
  return (job) => {
    input = job.stdin?.split("\n") ?? [];
    return send(job);
  };
}

async function serve() {
  let worker;
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const job = JSON.parse(line);
    worker ??= await startWorker();
    const answer = await worker(job);
    // A failure may leave anything behind, and standard input stays at its end once it is read.
    if (answer.code || job.stdin !== undefined) worker = undefined;
    console.log(JSON.stringify(answer));
  }
}

serve();
