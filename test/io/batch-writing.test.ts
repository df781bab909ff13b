import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText } from "../support/arbitraries";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";

/** Reading %index keeps a command from taking batches, so its records reach the writer one at a time. */
const ONE_AT_A_TIME = "then filter -e '%index >= 0'";

test("a batch is written as its records are one at a time", async () => {
  const text = fc.oneof(
    { arbitrary: jsonText.value, weight: 30 },
    { arbitrary: fc.constant(`"${"x".repeat(70_000)}"`), weight: 1 },
  );
  const records = fc.array(
    text.map((json) => `{"v": ${json}}`),
    { minLength: 2, maxLength: 30 },
  );
  const command = fc.constantFrom("view", "map v", "map .", "filter -p v", "uniqBy v", "countBy v then take 9");
  const format = fc.constantFrom("", "-c", "-o json", "-o json -c", "-o ndjson");
  const property = fc.asyncProperty(records, fc.boolean(), command, format, async (all, isArray, first, options) => {
    const input = isArray ? `[${all.join(",")}]` : all.join("\n");
    const alone = await jsontool(`${first} ${ONE_AT_A_TIME} ${options}`.trim(), input);
    expect((await jsontool(`${first} then filter -e true ${options}`.trim(), input)).stdout).toBe(alone.stdout);
    expect(alone.status).toBe(0);
  });
  await fc.assert(property, { numRuns: runs(150) });
});
