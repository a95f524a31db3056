import { type ColumnarSpec, columnarReading } from "../columnar/table.js";
import type { FileFormat } from "../format.js";
import { readFooter } from "./footer.js";
import { readRowGroup, type RowGroupPart } from "./read.js";
import { createWriter, type ParquetWriteSpec, planWrite } from "./write/index.js";

export const parquet: FileFormat<ColumnarSpec<RowGroupPart>, ParquetWriteSpec> = {
  ...columnarReading({
    name: "parquet",
    castsFreely: false,
    mismatch: "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
    footer: readFooter,
    read: readRowGroup,
  }),
  planWrite,
  createWriter,
};
