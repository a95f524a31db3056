import { BINARY } from "../../types/sql-type.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { decrypt, encrypt } from "./aes-cipher.js";

const cipher = [P.binary, P.binary, P.optional(P.string, "GCM"), P.optional(P.string, "DEFAULT")] as const;
const extraBytes = P.optional(P.binary);

/** Spark names the column with an empty text for each argument that is left out. */
const paddedText =
  (count: number) =>
  (args: readonly string[], { name }: { readonly name: string }): string =>
    `${name}(${Array.from({ length: count }, (_, index) => args[index] ?? "").join(", ")})`;

/**
 * Encrypts bytes with a key of 16, 24 or 32 bytes. Then come the mode (GCM, CBC or ECB), the padding, an
 * initialization vector (random by default) and, for GCM, more data to authenticate.
 * @example
 * ```sql
 * SELECT hex(aes_encrypt('flint', 'sixteen byte key', 'ECB')) -- 1DF46E10E74DCFC6BBD9346D5961B737
 * ```
 */
export const aesEncrypt = scalar({
  name: "aes_encrypt",
  params: [...cipher, extraBytes, extraBytes],
  returns: BINARY,
  // Each row needs an initialization vector of its own.
  volatile: true,
  text: paddedText(6),
  run: encrypt,
});

/**
 * Decrypts what `aes_encrypt` gave, with the same key, mode, padding and authenticated data.
 * @example
 * ```sql
 * SELECT aes_decrypt(aes_encrypt('flint', 'sixteen byte key'), 'sixteen byte key') -- flint
 * ```
 */
export const aesDecrypt = scalar({
  name: "aes_decrypt",
  params: [...cipher, extraBytes],
  returns: BINARY,
  text: paddedText(5),
  run: decrypt,
});

/**
 * Decrypts as `aes_decrypt` does, and gives NULL where that fails.
 * @example
 * ```sql
 * SELECT try_aes_decrypt(aes_encrypt('flint', 'sixteen byte key'), 'not the same key') -- NULL
 * ```
 */
export const tryAesDecrypt = scalar({
  name: "try_aes_decrypt",
  params: [...cipher, extraBytes],
  returns: BINARY,
  nullable: "maybe",
  text: paddedText(5),
  rewrite: (args, context) => context.call("try_eval", context.call("aes_decrypt", ...args)),
});
