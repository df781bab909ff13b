// Object literals, template strings, and `.name` or `[n]` after a value.

import { Kind, kindOf } from "../../../json/value";
import { Computed } from "../../../kernel/batch-layout";
import { Builder } from "../../../kernel/builder";
import { RowWriter } from "../../../tables/key-list";
import { lift } from "../../batches/evaluation";
import { type Evaluate, Vector } from "../../batches/vector";
import { foldCase } from "../../scalars/normalising";
import type { ExpressionOf, LiteralMember } from "../../syntax/tree";
import { type Datum, isNothing, kindOfDatum, numberIn, plainOf, Raw, Wrong } from "../values/datum";
import { limitBatch, textOf } from "../values/writing";
import type { Compiling, ExpressionContext, Use } from "./context";

export function compileObject(
  compiling: Compiling,
  members: readonly LiteralMember[],
  context: ExpressionContext,
  { isWritten }: Use,
): Evaluate {
  const values = members.map(({ name, value }) =>
    compiling.compile(value, context, { isWritten: isWritten && name !== undefined }),
  );
  const names = members.flatMap(({ name }) => name ?? []);
  if (isWritten && new Set(names).size === members.length) return writingAll(names, values);
  const sites = members.map(({ name, value }) => (name === undefined ? compiling.siteOf(value) : undefined));
  return lift(values, (vectors, position, batch) => {
    const object = new Map<string, Datum>();
    for (let index = 0; index < members.length; index++) {
      const { name } = members[index];
      const datum = vectors[index].get(position);
      const spread = name === undefined ? plainOf(datum) : undefined;
      if (name !== undefined) object.set(name, datum);
      else if (spread instanceof Map) for (const member of spread) object.set(...member);
      else if (!isNothing(spread)) {
        sites[index]?.refuse(batch.at(position), new Wrong(datum, "only an object can be spread in an object"));
      }
    }
    return object;
  });
}

/** Objects that all have these names, or arrays that all have this length, are written a batch at a time. */
export function writingAll(shape: readonly string[] | number, children: readonly Evaluate[]): Evaluate {
  const [writer, json, result] = [new RowWriter(shape), new Builder(), new Vector()];
  return (batch) => {
    const { size } = batch;
    const columns = children.map((evaluate) => evaluate(batch)).map((vector) => vector.jsonOrNull(size));
    const starts = writer.write(columns, size, json.clear(), (length) => limitBatch(length, size));
    result.reset(size).values.set(starts.subarray(0, size));
    return result;
  };
}

/** As in a path, what is not there is missing, and no mistake. */
function childOf(owner: Datum, key: Datum, ignoreCase: boolean): Datum {
  if (isNothing(key) || kindOfDatum(key) >= Kind.Array) return undefined;
  if (owner instanceof Raw && kindOf(owner.value) === Kind.Object && !ignoreCase) return owner.member(textOf(key));
  const index = Number(numberIn(key));
  const isInHeap = owner instanceof Raw && kindOf(owner.value) === Kind.Array;
  if (isInHeap && index === (index & 0x7fffffff)) return owner.element(index);
  const plain = plainOf(owner);
  const name = textOf(key);
  if (plain instanceof Map) {
    if (!ignoreCase) return plain.get(name);
    return [...plain].findLast(([member]) => foldCase(member) === foldCase(name))?.[1];
  }
  if (typeof plain !== "string" && !Array.isArray(plain)) return undefined;
  if (name === "length") return plain.length;
  return Number.isInteger(index) ? plain.at(index) : undefined;
}

export function compileAccess(
  compiling: Compiling,
  access: ExpressionOf<"access">,
  context: ExpressionContext,
): Evaluate {
  const owner = compiling.compile(access.owner, context);
  const key = compiling.compile(access.key, context);
  const { ignoreCase } = compiling.scope;
  const result = new Vector();
  return (batch) => {
    const [owners, keys] = [owner(batch), key(batch)];
    result.reset(batch.size);
    for (let position = 0; position < batch.size; position++) {
      const parent = owners.get(position);
      const child = childOf(parent, keys.get(position), ignoreCase);
      // A parent that is kept with what it has decoded serves many positions, and so may its child.
      if (parent instanceof Raw && owners.values[position] === Computed.Other) result.putShared(position, child);
      else result.set(position, child);
    }
    return result;
  };
}
