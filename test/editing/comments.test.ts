// Each member and element has comments with a tag of its own. A model of the commands says where the tags must end up.

import fc from "fast-check";
import { expect, test } from "vitest";
import { editor } from "../support/editing";
import { runs } from "../support/runs";

// A node is { tag, name, value }, where a value is a scalar or { isArray, children }. Few scalars make many equal ones.
const NAMES = ["a", "b", "c", "d"];
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(1, 2, true),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.dictionary(fc.constantFrom(...NAMES), tie("value"), { maxKeys: 3 }),
  ),
}));
const records = fc.record({ a: value, b: value, c: value }).map((record) => [record, record, record]);

const isContainer = (node) => node.value.children !== undefined;
const isArray = (node) => node.value.isArray === true;
const isObject = (node) => node.value.isArray === false;

function treeOf(data, nextTag) {
  if (typeof data !== "object") return data;
  const children = Object.entries(data).map(([name, child]) => ({
    tag: nextTag(),
    name: Array.isArray(data) ? undefined : name,
    value: treeOf(child, nextTag),
  }));
  return { isArray: Array.isArray(data), children };
}

function spell({ value }, indent = "") {
  if (!value.children) return String(value);
  const inner = `${indent}  `;
  const lines = value.children.map((child, position) => {
    const [label, comma] = [child.name ? `"${child.name}": ` : "", position < value.children.length - 1 ? "," : ""];
    return `\n${inner}// above ${child.tag}\n${inner}${label}${spell(child, inner)}${comma} // beside ${child.tag}`;
  });
  return `${value.isArray ? "[" : "{"}${lines.join("")}\n${indent}${value.isArray ? "]" : "}"}`;
}

/** Reads a file back. A comment that follows a value on its line is that value's, and any other is the next one's. */
function read(text) {
  const root = { value: { children: [] } };
  const open = [root];
  let [above, name, latest] = [[], undefined, undefined];
  for (const [token] of text.matchAll(/\/\/.*|"\w+":|\w+|[[\]{}\n]/g)) {
    if (token === "\n") latest = undefined;
    else if (token.startsWith("//")) (latest?.comments ?? above).push(token);
    else if (token.endsWith(":")) name = token.slice(1, -2);
    else if (token === "]" || token === "}") latest = open.pop();
    else {
      const opens = token === "[" || token === "{";
      const node = {
        comments: above,
        name,
        value: opens ? { isArray: token === "[", children: [] } : JSON.parse(token),
      };
      open.at(-1).value.children.push(node);
      if (opens) open.push(node);
      [above, name, latest] = [[], undefined, opens ? undefined : node];
    }
  }
  expect(above).toEqual([]);
  return root.value.children[0];
}

function expected({ tag, name, value }) {
  const comments = tag === undefined ? [] : [`// above ${tag}`, `// beside ${tag}`];
  return { comments, name, value: value.children ? { ...value, children: value.children.map(expected) } : value };
}

function* placesIn(parent, path = "") {
  for (const [position, node] of (parent.value.children ?? []).entries()) {
    const own = node.name ? `${path}.${node.name}` : `${path}[${position}]`;
    yield { node, parent, position, path: own };
    yield* placesIn(node, own);
  }
}

const untagged = ({ name, value }) => ({
  name,
  value: value.children ? { ...value, children: value.children.map(untagged) } : value,
});
const freeName = ({ value }) => [...NAMES, ..."uvwxyz"].find((name) => !value.children.some((at) => at.name === name));
const always = () => true;

/** Each has the places that it applies to, and then changes the model of a record and gives the command. */
const CHANGES = [
  [
    always,
    ({ parent, position, path }) => {
      parent.value.children.splice(position, 1);
      return `omit '${path}'`;
    },
  ],
  [
    ({ parent }) => isObject(parent),
    ({ node, parent, path }) => {
      node.name = freeName(parent);
      return `rename '${path}=${node.name}'`;
    },
  ],
  [
    always,
    ({ node, path }) => {
      node.value = 2;
      return `set '${path}' 2`;
    },
  ],
  [
    ({ node }) => isObject(node),
    ({ node, path }) => {
      const name = freeName(node);
      node.value.children.push({ name, value: 1 });
      return `set '${path}.${name}' 1`;
    },
  ],
  [
    ({ node }) => isArray(node),
    ({ node, path }) => {
      node.value.children.push({ value: 1 });
      return `push '${path}' 1`;
    },
  ],
  [
    ({ node }) =>
      isArray(node) && node.value.children.some(({ value }) => value === 1) && !node.value.children.some(isContainer),
    ({ node, path }) => {
      for (const child of node.value.children) child.value = child.value === 1 ? 2 : 1;
      return `set '${path}[]' -e '${path}[] == 1 ? 2 : 1'`;
    },
  ],
  [
    ({ node }) =>
      isArray(node) &&
      new Set(node.value.children.map((child) => spell(untagged(child)))).size === node.value.children.length,
    ({ node, path }) => {
      node.value.children.reverse();
      return `set '${path}' -e 'reverse(${path})'`;
    },
  ],
  [
    ({ parent }, record) => isObject(parent) && parent !== record,
    ({ node, parent, path }) => {
      parent.value = node.value;
      return `set '${path.slice(0, -2)}' -e '${path}'`;
    },
  ],
  [
    always,
    ({ node, path }, record) => {
      const name = freeName(record);
      record.value.children.push({ ...untagged(node), name });
      return `pick '.,${name}=${path}'`;
    },
  ],
  [
    ({ parent }, record) => parent === record,
    ({ position }, { value: { children } }) => {
      children.unshift(...children.splice(position, 1));
      return `pick ${children.map(({ name }) => name)}`;
    },
  ],
  [
    ({ parent }, record) => parent !== record,
    ({ node, path }, { value }) => {
      const name = freeName({ value });
      const others = value.children.filter((child) => child.name !== path[1]);
      value.children = [{ ...node, name }, ...others];
      return `pick '${[`${name}=${path}`, ...others.map((child) => child.name)]}'`;
    },
  ],
];

test("comments stay with their members and elements through any chain", async () => {
  const edit = editor();
  const steps = fc.array(fc.record({ change: fc.nat(CHANGES.length - 1), place: fc.nat(999) }), { maxLength: 5 });
  const endings = fc.constantFrom("view", "sortBy %index:desc", "chunk 2");
  await fc.assert(
    fc.asyncProperty(records, steps, endings, async (data, steps, ending) => {
      let tags = 0;
      const file = { value: treeOf(data, () => ++tags) };
      const before = spell(file);
      const { children } = file.value;
      const commands = steps.flatMap(({ change, place }) => {
        const [applies, apply] = CHANGES[change];
        const [command] = children.flatMap((record) => {
          const places = [...placesIn(record)].filter((each) => applies(each, record));
          return places.length === 0 ? [] : apply(places[place % places.length], record);
        });
        return command ?? [];
      });
      const chain = [...commands, ending].join(" then ");
      if (ending.startsWith("sortBy")) children.reverse();
      if (ending.startsWith("chunk")) {
        const chunks = [children.slice(0, 2), children.slice(2)];
        file.value.children = chunks.map((chunk) => ({ value: { isArray: true, children: chunk } }));
      }
      const { edited, status, stderr } = await edit(chain, before, "in.jsonc");
      expect({ status, stderr }, chain).toEqual({ status: 0, stderr: "" });
      expect(read(edited.toString()), `${chain}\n${edited}`).toEqual(expected(file));
    }),
    { numRuns: runs(300) },
  );
});
