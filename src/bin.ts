#!/usr/bin/env node
// The entry point of the `flintset` command.
import { main } from "./cli/main.js";
import * as exported from "./index.js";

await main(process.argv.slice(2), exported);
