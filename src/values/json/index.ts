export { compactText, jsonConverter, quoteJson, sourceText } from "./convert.js";
export type { ConversionOptions, JsonConverter, MisfitReport } from "./convert.js";
export { JsonShape } from "./infer.js";
export { holdsJson, JSON_TEXT, type JsonOptions, jsonOptions } from "./options.js";
export {
  type Json,
  JsonArray,
  JsonFault,
  JsonNumber,
  JsonObject,
  JsonParser,
  type JsonSyntax,
  parseJson,
} from "./parse.js";
export { jsonWriter } from "./write.js";
