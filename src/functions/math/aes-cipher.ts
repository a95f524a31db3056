// AES in Spark's layout: the initialization vector, the encrypted bytes, then any authentication tag.
import type { CipherGCM, DecipherGCM } from "node:crypto";
import { messageOf, SparkError } from "../../types/errors.js";
import { crypto } from "./node-modules.js";

interface Mode {
  readonly padding: string;
  readonly ivLength: number;
  readonly tagLength: number;
}

const MODES = new Map<string, Mode>([
  ["ECB", { padding: "PKCS", ivLength: 0, tagLength: 0 }],
  ["CBC", { padding: "PKCS", ivLength: 16, tagLength: 0 }],
  ["GCM", { padding: "NONE", ivLength: 12, tagLength: 16 }],
]);

const NO_BYTES: Uint8Array = new Uint8Array(0);

function cipherFor(key: Uint8Array, name: string, padding: string, aad: Uint8Array): Mode & { algorithm: string } {
  const mode = MODES.get(name.toUpperCase());
  if (![16, 24, 32].includes(key.length)) {
    const reason = `An AES key must have 16, 24 or 32 bytes, but this one has ${key.length}.`;
    throw new SparkError("INVALID_PARAMETER_VALUE.AES_KEY_LENGTH", reason);
  }
  if (!mode || !["DEFAULT", mode.padding].includes(padding.toUpperCase())) {
    const reason = "The AES mode must be GCM with the padding NONE, or ECB or CBC with the padding PKCS.";
    throw new SparkError("UNSUPPORTED_FEATURE.AES_MODE", reason);
  }
  if (aad.length > 0 && mode.tagLength === 0) {
    throw new SparkError("UNSUPPORTED_FEATURE.AES_MODE_AAD", `AES-${name} takes no additional authenticated data.`);
  }
  return { ...mode, algorithm: `aes-${8 * key.length}-${name.toLowerCase()}` };
}

export function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode = "GCM",
  padding = "DEFAULT",
  givenIv = NO_BYTES,
  aad = NO_BYTES,
): Uint8Array {
  const { algorithm, ivLength, tagLength } = cipherFor(key, mode, padding, aad);
  if (givenIv.length > 0 && givenIv.length !== ivLength) {
    const condition = ivLength === 0 ? "UNSUPPORTED_FEATURE.AES_MODE_IV" : "INVALID_PARAMETER_VALUE.AES_IV_LENGTH";
    throw new SparkError(
      condition,
      `AES-${mode} takes an initialization vector of ${ivLength} bytes, not ${givenIv.length}.`,
    );
  }
  const iv = givenIv.length > 0 ? givenIv : crypto().randomBytes(ivLength);
  const cipher = crypto().createCipheriv(algorithm, key, iv) as CipherGCM;
  if (aad.length > 0) cipher.setAAD(aad);
  const parts = [iv, cipher.update(input), cipher.final(), tagLength > 0 ? cipher.getAuthTag() : NO_BYTES];
  return new Uint8Array(Buffer.concat(parts));
}

export function decrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode = "GCM",
  padding = "DEFAULT",
  aad = NO_BYTES,
): Uint8Array {
  const { algorithm, ivLength, tagLength } = cipherFor(key, mode, padding, aad);
  const end = input.length - tagLength;
  try {
    if (end < ivLength) throw new RangeError("the input is too short");
    const decipher = crypto().createDecipheriv(algorithm, key, input.subarray(0, ivLength)) as DecipherGCM;
    if (tagLength > 0) decipher.setAuthTag(input.subarray(end)).setAAD(aad);
    return new Uint8Array(Buffer.concat([decipher.update(input.subarray(ivLength, end)), decipher.final()]));
  } catch (cause) {
    const reason = `The bytes cannot be decrypted with this key: ${messageOf(cause)}. Use try_aes_decrypt to get NULL instead.`;
    throw new SparkError("INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR", reason, { cause });
  }
}
