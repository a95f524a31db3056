import { type ColumnarSpec, columnarReading } from "../columnar/table.js";
import type { FileFormat } from "../format.js";
import { readFooter } from "./footer.js";
import { readStripe, type StripePart } from "./stripe.js";
import { createWriter, type OrcWriteSpec, planWrite } from "./write/index.js";

export const orc: FileFormat<ColumnarSpec<StripePart>, OrcWriteSpec> = {
  ...columnarReading({
    name: "orc",
    castsFreely: true,
    mismatch: "FAILED_READ_FILE.NO_HINT",
    footer: readFooter,
    read: readStripe,
  }),
  planWrite,
  createWriter,
};
