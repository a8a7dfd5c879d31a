#!/usr/bin/env node
import { nodeFault } from "@proofspace/api/node-version";

// An old Node may fail to load the command at all, so that is loaded only after the test.
const fault = nodeFault();
if (fault === undefined) void import("./main.ts");
else {
  process.stderr.write(`proofspace: ${fault}\n`);
  process.exitCode = 2;
}
