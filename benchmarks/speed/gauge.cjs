// Loaded into each thread of a measured process. It logs the time of each pool task, and the peak resident memory.
const { channel } = require("node:diagnostics_channel");
const { appendFileSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

const log = (entry) => appendFileSync(process.env.GAUGE_LOG, `${JSON.stringify({ process: process.pid, ...entry })}\n`);

// A channel that nothing refers to is collected, with its subscribers.
exports.tasks = channel("proofspace:task");
exports.tasks.subscribe(({ since, until }) => log({ inPool: (until - since) / 1000 }));

if (isMainThread) {
  process.on("exit", () => log({ words: process.argv.slice(2), megabytes: process.resourceUsage().maxRSS / 1024 }));
}
