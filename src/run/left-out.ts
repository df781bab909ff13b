import { resolve } from "node:path";
import type { Message } from "../base/failure";
import { counted } from "../base/wording";
import { readingFormats } from "../io/formats";
import { filesIn } from "../io/input/file-sets";
import { extensionOf } from "../io/input/names";
import { checklistOf, type Plan } from "./plan";

const NAMED = 3;

/** A directory stands for the files of one format, so a check could pass without having seen the other data in it. */
export function noteOnLeftOutFiles(plan: Plan): Message | undefined {
  const names = new Set((plan.sections ?? [plan]).flatMap((section) => checklistOf(section)?.inputs ?? []));
  const converted = readingFormats().flatMap(({ reading, extensions = [] }) => (reading?.convert ? extensions : []));
  const candidates = new Set([...names].flatMap((name) => filesIn(name, converted)));
  if (candidates.size === 0) return undefined;
  const read = new Set(plan.input.sources.map(({ name }) => resolve(name)));
  const files = [...candidates].filter((file) => !read.has(resolve(file))).sort();
  if (files.length === 0) return undefined;
  const listed = files.slice(0, NAMED).join(", ") + (files.length > NAMED ? ", …" : "");
  return {
    text: `check left out ${counted(files.length, "file")} of YAML, CSV or TSV: ${listed}`,
    hint: `a directory stands for the files of one format; add a glob for the others, such as 'DIR/**/*${extensionOf(files[0])}'`,
  };
}
