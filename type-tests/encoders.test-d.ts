import { Schema } from "effect";
import {
  type Decimal,
  type Encoder,
  type EncoderLike,
  Encoders,
  type Infer,
  type JsonValue,
  withSparkType,
} from "flintset";
import * as sparkTypes from "flintset/io-ts";
import type { Option } from "fp-ts/lib/Option.js";
import * as t from "io-ts";
import { expectAssignable, expectNotAssignable, expectType } from "tsd";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";

declare function decoded<E extends EncoderLike>(encoder: E): Infer<E>;

expectType<{ id: number }>(decoded(z.object({ id: z.string().transform(Number) })));
expectType<string | null>(decoded(mini.nullable(mini.string())));
expectType<Date>(decoded(z3.date()));
expectType<{ id: t.Int }>(decoded(t.type({ id: t.Int })));
expectType<{ readonly at: Date }>(decoded(Schema.Struct({ at: Schema.DateFromString })));
expectType<Option<Decimal>>(decoded(sparkTypes.option(sparkTypes.decimal(5, 2))));
expectType<JsonValue>(decoded(Encoders.json));

class Person extends Schema.Class<Person>("Person")({ name: Schema.String }) {}
expectType<Person>(decoded(Person));

expectType<Encoder<{ a: bigint; b: string | null; c: number[] }>>(
  Encoders.struct({ a: Encoders.bigint, b: Encoders.nullable(t.string), c: Encoders.array(z.int()) }),
);
expectType<Encoder<[number, Map<string, Date>]>>(Encoders.tuple(Encoders.int, Encoders.map(Schema.String, z.date())));
expectType<z.ZodNumber>(withSparkType(z.number(), "decimal(10,2)"));

expectAssignable<EncoderLike<number>>(z.int());
expectAssignable<EncoderLike<number>>(t.number);
expectAssignable<EncoderLike<number>>(Schema.Number);
expectNotAssignable<EncoderLike<number>>(z.string());
expectNotAssignable<EncoderLike<number>>(t.string);
expectNotAssignable<EncoderLike<number>>(Schema.String);
expectNotAssignable<EncoderLike<number>>(Encoders.nullable(Encoders.int));
expectNotAssignable<EncoderLike>({ id: z.int() });
