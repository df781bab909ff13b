// Texts that are joined, by `+` or in a template string.

import type { Batch } from "../../../json/batch";
import { kernelValues } from "../../../json/lists";
import { stringValue } from "../../../json/literal";
import { Kind, MISSING } from "../../../json/value";
import { KeyForm } from "../../../kernel/batch-layout";
import { Builder } from "../../../kernel/builder";
import { bytes } from "../../../kernel/heap";
import { isWellFormed } from "../../../kernel/utf8";
import { KeyList, MOST_COLUMNS } from "../../../tables/key-list";
import { lift } from "../../batches/evaluation";
import { constant, type Evaluate, Vector } from "../../batches/vector";
import type { Expression, ExpressionOf } from "../../syntax/tree";
import { type Datum, Raw, Wrong } from "../values/datum";
import { limitBatch, limitText, textOf } from "../values/writing";
import type { Compiling, ExpressionContext } from "./context";

export function compileTemplateString(
  compiling: Compiling,
  parts: readonly Expression[],
  context: ExpressionContext,
): Evaluate {
  return joining(compileParts(compiling, parts, context), joinAt);
}

/** Unlike a template string, `+` gives nothing for null or a missing value, and refuses arrays and objects. */
export function compileJoin(
  compiling: Compiling,
  expression: ExpressionOf<"binary">,
  context: ExpressionContext,
): Evaluate {
  const parts = compileParts(compiling, [expression.left, expression.right], context);
  const site = compiling.siteOf(expression);
  return joining(parts, (vectors, position, batch) => {
    const [left, right] = vectors;
    if (left.isNothing(position) || right.isNothing(position)) return undefined;
    const culprit = left.kindAt(position) >= Kind.Array ? left : right;
    if (culprit.kindAt(position) < Kind.Array) return joinAt(vectors, position);
    const wrong = new Wrong(culprit.get(position), "+ joins no array or object; use join or toJSON");
    return site.checked(batch.at(position), wrong, left.get(position));
  });
}

function compileParts(compiling: Compiling, parts: readonly Expression[], context: ExpressionContext): Evaluate[] {
  return parts.map((part) => quotedAsJson(part) ?? compiling.compile(part, context));
}

/** A quoted string that is made JSON only once. Undefined for any other expression. */
export function quotedAsJson(expression: Expression): Evaluate | undefined {
  const isWritable = expression.kind === "string" && expression.text.isWellFormed();
  return isWritable ? constant(new Raw(stringValue(expression.text))) : undefined;
}

function joinAt(vectors: readonly Vector[], position: number): string {
  let text = "";
  for (const vector of vectors) {
    text += vector.strings()[position] ?? textOf(vector.get(position));
    limitText(text.length);
  }
  return text;
}

/** The kernel joins the plain values as bytes, and `joinOdd` the others. */
function joining(
  parts: readonly Evaluate[],
  joinOdd: (vectors: readonly Vector[], position: number, batch: Batch) => Datum,
): Evaluate {
  if (parts.length > MOST_COLUMNS) return lift(parts, joinOdd);
  const [names, json, result] = [new KeyList(parts.length), new Builder(), new Vector()];
  const joinsPlain = (vectors: readonly Vector[], size: number) => {
    if (size === 1) return false;
    for (const [column, vector] of vectors.entries()) names.setColumn(column, vector.json(size), size, KeyForm.Name);
    limitBatch(names.measure(size), size);
    names.joinTexts(size, json.clear());
    return isWellFormed(bytes, json.start, json.end);
  };
  return (batch) => {
    const { size } = batch;
    const vectors = parts.map((part) => part(batch));
    const { values } = result.reset(size);
    if (joinsPlain(vectors, size)) kernelValues.copyTo(values, size);
    else values.fill(MISSING, 0, size);
    for (let position = 0; position < size; position++) {
      if (values[position] === MISSING) result.set(position, joinOdd(vectors, position, batch));
    }
    return result;
  };
}
