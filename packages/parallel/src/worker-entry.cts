// What piscina loads on each thread. It tries `require` first, and Node 20 aborts the whole process if a thread is
// ended while it requires an ES module. So this file is CommonJS, and leaves the rest to `import`.
module.exports = import("./worker.js").then((worker) => worker.default);
