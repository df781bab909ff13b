import { isBroken, type Report } from "../../../results/report";
import { JsonPrinter } from "../json/printer";
import type { ReportSetup } from "../writer";

export function writeJson({ ok, records, results, warnings }: Report, { outlet, style }: ReportSetup): void {
  const document = new JsonPrinter(outlet, style);
  const writeFields = (fields: Record<string, string | number | boolean | null | undefined>) => {
    for (const name in fields) {
      const value = fields[name];
      if (value === undefined) continue;
      document.name(name);
      document.scalar(value);
    }
  };
  const writeList = <Item>(name: string, items: Iterable<Item>, writeItem: (item: Item) => void) => {
    document.name(name);
    document.open("[");
    for (const item of items) writeItem(item);
    document.close();
  };
  document.open("{");
  writeFields({ ok, records });
  writeList("rules", results, (result) => {
    const { name, check, outcome, failed, known, isWarning, examples } = result;
    document.open("{");
    writeFields({ name, check, ok: !isBroken(result), failed, known: known || undefined });
    writeFields({ skipped: outcome === "skip" || undefined, severity: isWarning ? "warn" : undefined });
    writeList("examples", examples, ({ origin, line = null, valueLine, index = null, label, message }) => {
      document.open("{");
      const file = origin?.label ?? null;
      writeFields({ file, line, valueLine: valueLine === line ? undefined : valueLine, index, label, message });
      document.close();
    });
    document.close();
  });
  if (warnings.length > 0)
    writeList("warnings", warnings, ({ place, text }) => document.scalar(place ? `${place}: ${text}` : text));
  document.close();
}
