import type { Expr } from "../../plan/expression.js";
import type { BindContext, CallSite } from "../../plan/function-definition.js";
import { SparkError } from "../../types/errors.js";
import { BINARY, containsType, INT, LONG, STRING } from "../../types/sql-type.js";
import { toWhole } from "../../types/value.js";
import { typeMismatch } from "../bind-errors.js";
import { scalar } from "../define.js";
import * as P from "../parameters.js";
import { computed } from "../results.js";
import { crypto, zlib } from "./node-modules.js";
import { listHasher, MURMUR, SEED, XXHASH } from "./value-hash.js";
import { Word } from "./xxhash.js";

const digest = (algorithm: string, bytes: Uint8Array): string => crypto().hash(algorithm, bytes);

/**
 * The CRC-32 checksum of some bytes.
 * @example
 * ```sql
 * SELECT crc32('flint') -- 1253064424
 * ```
 */
export const crc32 = scalar({ name: "crc32", params: [P.binary], returns: LONG, run: (bytes) => zlib().crc32(bytes) });

/**
 * The MD5 digest of some bytes, in hexadecimal.
 * @example
 * ```sql
 * SELECT md5('flint') -- e349b545d9f72d801dddebfd7d1a4ce2
 * ```
 */
export const md5 = scalar({ name: "md5", params: [P.binary], returns: STRING, run: (bytes) => digest("md5", bytes) });

const firstSha = {
  params: [P.binary],
  returns: STRING,
  run: (bytes: Uint8Array): string => digest("sha1", bytes),
} as const;

/**
 * The SHA-1 digest of some bytes, in hexadecimal.
 * @example
 * ```sql
 * SELECT sha1('flint') -- 7cbad4623955d9fc8108bb73693bda3a65152294
 * ```
 */
export const sha1 = scalar({ name: "sha1", ...firstSha });

/**
 * The SHA-1 digest of some bytes, as `sha1` gives.
 * @example
 * ```sql
 * SELECT sha('') -- da39a3ee5e6b4b0d3255bfef95601890afd80709
 * ```
 */
export const sha = scalar({ name: "sha", ...firstSha });

/**
 * A SHA-2 digest in hexadecimal, of 224, 256, 384 or 512 bits. 0 means 256, and any other size gives NULL.
 * @example
 * ```sql
 * SELECT sha2('flint', 224) -- 994612626aea38edeb6b9f5aa037a601a97b1ef3bc0c54b1de96c36e
 * ```
 */
export const sha2 = scalar({
  name: "sha2",
  params: [P.binary, P.int],
  returns: STRING,
  nullable: "maybe",
  run: (bytes, bits) => ([0, 224, 256, 384, 512].includes(bits) ? digest(`sha${bits || 256}`, bytes) : null),
});

/**
 * The keyed digest of a message, from a key and the message. The algorithm is SHA-256 unless another SHA or MD5 is
 * named.
 * @example
 * ```sql
 * SELECT hex(hmac('secret', 'flint', 'MD5')) -- A4108BAB441D579BCE4F6B99BE815789
 * ```
 */
export const hmac = scalar({
  name: "hmac",
  params: [P.binary, P.binary, P.optional(P.string, "SHA-256")],
  returns: BINARY,
  run(key, message, algorithm = "") {
    if (!/^(md5|sha-?(1|224|256|384|512))$/i.test(algorithm)) {
      const reason = `\`hmac\` takes MD5, SHA-1, SHA-224, SHA-256, SHA-384 or SHA-512, not ${JSON.stringify(algorithm)}.`;
      throw new SparkError("INVALID_PARAMETER_VALUE.HMAC_ALGORITHM", reason);
    }
    return new Uint8Array(crypto().createHmac(algorithm.replace("-", ""), key).update(message).digest());
  },
});

function refuseMaps(args: readonly Expr[], { settings }: BindContext, { name }: CallSite): void {
  if (settings.get("spark.sql.legacy.allowHashOnMapType")?.toLowerCase() === "true") return;
  if (args.some((arg) => containsType(arg.type, ({ kind }) => kind === "map"))) {
    throw typeMismatch(
      "HASH_MAP_TYPE",
      name,
      "it takes no map, since equal maps may have their entries in different orders.",
    );
  }
}

const ofValues = { params: [P.any, P.rest(P.any)], nullable: "never", seesNulls: true, options: refuseMaps } as const;

/**
 * A 32-bit Murmur3 hash of any values but maps. It is the same number as Spark's.
 * @example
 * ```sql
 * SELECT hash('flint', 7) -- 1137097705
 * ```
 */
export const hash = scalar({
  name: "hash",
  ...ofValues,
  returns: INT,
  prepare({ args }) {
    const hashAll = listHasher(
      args.map((arg) => arg.type),
      MURMUR,
    );
    return (...values) => hashAll(values, SEED);
  },
});

/**
 * A 64-bit xxHash of any values but maps. It is the same number as Spark's.
 * @example
 * ```sql
 * SELECT xxhash64('flint', 7) -- 1552709630059616147
 * ```
 */
export const xxhash64 = scalar({
  name: "xxhash64",
  ...ofValues,
  returns: computed<bigint>(() => LONG),
  prepare({ args }) {
    const hashAll = listHasher(
      args.map((arg) => arg.type),
      XXHASH,
    );
    return (...values) => {
      const { high, low } = hashAll(values, new Word(0, SEED));
      return toWhole((BigInt(high) << 32n) | BigInt(low >>> 0));
    };
  },
});
