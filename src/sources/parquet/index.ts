import { unsupported } from "../../types/errors.js";
import { type ColumnarSpec, columnarReading } from "../columnar/table.js";
import type { FileFormat } from "../format.js";
import { readFooter } from "./footer.js";
import { readRowGroup, type RowGroupPart } from "./read.js";

export const parquet: FileFormat<ColumnarSpec<RowGroupPart>> = {
  ...columnarReading({
    name: "parquet",
    castsFreely: false,
    mismatch: "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
    footer: readFooter,
    read: readRowGroup,
  }),
  planWrite() {
    throw unsupported("Writing Parquet");
  },
  createWriter() {
    throw unsupported("Writing Parquet");
  },
};
