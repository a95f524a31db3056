export { type CsvDialect, type CsvOptions, csvOptions } from "./options.js";
export { cellReader, cellText, type CellTypeInferrer, cellTypeInferrer } from "./read.js";
export { CsvTokenizer, splitRecord } from "./tokenizer.js";
export { cellWriter } from "./write.js";
