import { membersOf } from "../../json/children";
import { tracerOf } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { FieldOrFormula } from "../../query/formula/formula";
import { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { splitNamed } from "../../query/syntax/splitting";
import { defineCommand } from "../command";
import { listed, PATHS, PROP } from "../operands";
import { pickTemplate } from "../picking/pick-template";
import { Picked } from "../picking/picked";

export const pick = defineCommand({
  name: "pick",
  summary: "Keep only some paths of each record",
  details: "new=path gives a value a new name, new=(a + b) computes one, and . stands for every field.",
  examples: ["jsontool pick name,age users.json", "jsontool pick time,status=req.status,ms -o table app.log"],
  operands: [PATHS],
  flags: [PROP],
  memory: "constant",
  changesRecords: true,
  start({ args, scope, emit }) {
    const items = listed(args, PATHS);
    if (items.every((item) => item === ".")) return { kind: "map", push: emit };
    const parsed = items.map((item) => parseItem(item, scope));
    // A value with a new name is computed once, whichever way the record is then written.
    const named = parsed.map(() => MISSING);
    const sources = parsed.map(({ path, newName }) => (newName !== undefined && path.isSingle ? path : undefined));
    const pickers = parsed.map((item, index) =>
      sources[index] ? addingNamed(item, () => named[index]) : pickerFor(item),
    );
    const plain = parsed.flatMap(({ path, newName }) =>
      path.isSingle ? (newName ?? (path instanceof Path ? path : [])) : [],
    );
    const template = plain.length === parsed.length ? pickTemplate(plain, named) : undefined;
    const [json, view] = [new Builder(), new JsonRecord()];
    return {
      kind: "map",
      columns: { order: parsed.flatMap(columnOf), carriesOn: true },
      push(record) {
        for (let index = 0; index < sources.length; index++) named[index] = sources[index]?.get(record) ?? MISSING;
        const tracer = tracerOf(record);
        if (!tracer && template?.(record, json.clear())) return emit(view.derive(record, json));
        const picked = new Picked(record.start);
        for (const picker of pickers) picker(record, picked);
        picked.write(json.clear());
        return emit(view.derive(record, json, tracer && picked.trace(tracer)));
      },
    };
  },
});

interface Item {
  readonly path: Selector;
  readonly newName: string | undefined;
}

type Picker = (record: JsonRecord, picked: Picked) => void;

function parseItem(item: string, scope: Scope): Item {
  const { name, text } = splitNamed(item);
  return { path: scope.selector(text), newName: name };
}

/** The column that an item fills, or the one that its columns lie below. */
function columnOf({ path, newName }: Item): string[] {
  if (newName !== undefined) return [newName];
  if (!(path instanceof Path)) return [path.label];
  if (path.syntax.meta) return [path.text.slice(1)];
  const names: string[] = [];
  for (const segment of path.syntax.segments) {
    if (segment.kind !== "name" && segment.kind !== "literal") break;
    names.push(segment.name);
  }
  return names.length === 0 ? [] : [names.join(".")];
}

function pickerFor({ path, newName }: Item): Picker {
  if (newName !== undefined) return adding(newName, path, true);
  if (!(path instanceof Path)) return unnamedFormula(path);
  if (path.syntax.meta) return adding(path.text.slice(1), path, false);
  if (path.steps.length === 0) return keepEverything;

  const addComputed = adding(path.text, path, false);
  return (record, picked) => {
    for (const value of path.isSingle ? [path.get(record)] : path.all(record)) {
      const isInRecord = value >= record.start && value < record.end;
      if (isInRecord) picked.keep(value, path.knownAncestors(record, value), !path.isSingle);
      else if (value !== MISSING) return addComputed(record, picked);
    }
  };
}

/** A field that is named as the formula is typed stays where it is. */
function unnamedFormula(formula: Selector): Picker {
  const compute = adding(formula.label, formula, false);
  if (!(formula instanceof FieldOrFormula)) return compute;
  const keep = pickerFor({ path: formula.field, newName: undefined });
  return (record, picked) => (formula.field.isIn(record) ? keep : compute)(record, picked);
}

function addingNamed({ newName = "" }: Item, value: () => Value): Picker {
  return (_, picked) => {
    if (value() !== MISSING) picked.add(newName, value(), true);
  };
}

function adding(name: string, path: Selector, replaces: boolean): Picker {
  return (record, picked) => {
    const content = path.isSingle ? path.get(record) : path.all(record).filter((value) => value !== MISSING);
    if (typeof content === "number" ? content !== MISSING : content.length > 0) picked.add(name, content, replaces);
  };
}

function keepEverything({ start }: JsonRecord, picked: Picked): void {
  if (kindOf(start) !== Kind.Object) picked.add("value", start, false);
  else for (const value of membersOf(start).values()) picked.keep(value, []);
}
