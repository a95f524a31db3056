// Compares the built declarations of each entry point with its report in api/. `--update` rewrites the reports.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const update = process.argv.includes("--update");
const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entryPoints = Object.values(exports).flatMap(({ types }) =>
  types && !types.includes("*") ? resolve(types) : [],
);
const scratch = mkdtempSync(join(tmpdir(), "flintset-api-"));

function configFor(entryPoint) {
  const compilerOptions = { strict: true, skipLibCheck: true, module: "nodenext", target: "esnext", types: ["node"] };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: entryPoint,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: entryPoints } },
      apiReport: {
        enabled: true,
        reportFileName: basename(entryPoint, ".d.ts"),
        reportFolder: resolve("api"),
        reportTempFolder: scratch,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: "error" } },
        // TypeDoc checks the comments, and the helper types of signatures are not exported on purpose.
        extractorMessageReporting: { default: { logLevel: "none" } },
        tsdocMessageReporting: { default: { logLevel: "none" } },
      },
    },
  });
}

mkdirSync("api", { recursive: true });
const configs = entryPoints.map(configFor);
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: entryPoints });
const results = configs.map((config) =>
  Extractor.invoke(config, {
    compilerState,
    localBuild: update,
    printApiReportDiff: !update,
    messageCallback: (message) => (message.handled = /preamble|version-notice|not-copied/.test(message.messageId)),
  }),
);
rmSync(scratch, { recursive: true });

if (!update && results.some(({ apiReportChanged }) => apiReportChanged)) {
  console.error("The API differs from its report. If that is meant, run `npm run api -- --update` and commit api/.");
  process.exitCode = 1;
} else if (results.some(({ errorCount }) => errorCount > 0)) process.exitCode = 1;
