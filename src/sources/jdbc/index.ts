import type { ExternalFormat } from "../format.js";
import { Connection } from "./connection.js";
import { openTable } from "./open.js";
import { type ReadSpec, readRows } from "./read.js";
import { parseAddress } from "./url.js";
import { writeTable } from "./write.js";

export const jdbc: ExternalFormat = {
  kind: "external",
  open: (request, settings, signal) =>
    Connection.with(parseAddress(request.options), signal, (connection) => openTable(connection, request, settings)),
  read: (spec) => readRows(spec as ReadSpec),
  write: (request, rows) =>
    Connection.with(parseAddress(request.options), request.signal, (connection) =>
      writeTable(connection, request, rows),
    ),
};
