// Loaded on first use, since most queries need neither.
import type * as Crypto from "node:crypto";
import type * as Zlib from "node:zlib";

let loadedCrypto: typeof Crypto | undefined;
let loadedZlib: typeof Zlib | undefined;

export const crypto = (): typeof Crypto => (loadedCrypto ??= process.getBuiltinModule("node:crypto"));
export const zlib = (): typeof Zlib => (loadedZlib ??= process.getBuiltinModule("node:zlib"));
