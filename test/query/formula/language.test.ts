// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are formulas

import _ from "lodash";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parseJson } from "../../../src/json/literal";
import { Condition } from "../../../src/query/conditions/condition";
import { Raw } from "../../../src/query/formula/values/datum";
import { jsonOf } from "../../../src/query/formula/values/writing";
import { evaluate, observed, refusal, run, scopeWith } from "../../support/formulas";
import { jsontool, quietly } from "../../support/in-process";
import { where } from "../../support/scopes";
import { lines } from "../../support/scratch";

const RECORD = `{"id":1.50,"n":9007199254740993,"price":19.99,"qty":3,"s":"007","name":"Zo\\u00eb","nil":null,
  "x-id":7,"größe":2,"ok":true,"status":500,"code":"500","tags":["ops","dev"],"none":[],"user":{"a":1.0,"b":[2]},
  "image":"repo/app:1.0","deps":{"x":{"v":1},"y":{"v":2}},"i":[{"p":2.5,"q":4,"k":"a"},{"p":10,"q":1,"k":"bc"}],
  "o":[{"t":3,"l":[1,2]},{"t":9,"l":[4]},{"t":0,"l":[]}],"holes":[1,null,false,"2"]}`;

test.each([
  ["price * qty", "59.97"],
  ["1 + 2 * 3 - -4 % 3", "8"],
  ["n + 1", "9007199254740994"],
  ["n * n / n", "9007199254740993"],
  ["s + 1", "8"],
  ['s + "-" + id', '"007-1.50"'],
  ["'a\\'b' + \"\\u00e9\\n\"", '"a\'bé\\n"'],
  ["`${qty} x ${nil ?? tags[0]}`", '"3 x ops"'],
  ['.["x-id"] + .qty + größe', "12"],
  ["[id, name, user, 1.10, -0.0]", '[1.50,"Zo\\u00eb",{"a":1.0,"b":[2]},1.10,-0.0]'],
  ["{id, n: qty + 1, ...user, a: nil, 'x y': 1}", '{"id":1.50,"n":4,"a":null,"b":[2],"x y":1}'],
  ["[...tags, 1]", '["ops","dev",1]'],
  ["ok ? id : 0", "1.50"],
  ["nick ?? nil ?? id", "1.50"],
  ["nil || qty && name", '"Zo\\u00eb"'],
  ["not qty > 5 and !nil or false", "true"],
  ['image.split(":")[1]', '"1.0"'],
  ['image.split("/")[-1].toUpperCase().length', "7"],
  ["{a: 1, b: 2}[i[0].k]", "1"],
  ["1h30m + 500ms", "5400.5"],
  ["user.__proto__ ?? {a: 1}.constructor ?? 'none'", '"none"'],
  ["nil + 1", "missing"],
  ["toUpper(nil)", "missing"],
  ["[nil + 1]", "[null]"],
  ["[type(nil), type(nick ?? nil.x ?? id), type(tags), type(now())]", '["null","number","array","string"]'],
  ["[length(tags), length(user), length(name), padStart(qty, 3, 0)]", '[2,2,3,"003"]'],
  ["[keys(user), values(user), entries(user)]", '[["a","b"],[1.0,[2]],[["a",1.0],["b",[2]]]]'],
  ["fromPairs(toPairs(user))", '{"a":1.0,"b":[2]}'],
  ["fromJSON(toJSON(user)).a", "1.0"],
  ["[toNumber(s), toNumber(' 5 '), toString(id), pow(1.1, 2), pow(2, 64)]", '[7,5,"1.50",1.21,18446744073709551616]'],
  ["[round(n, -2), round(1.005, 2), floor(-0.5), abs(-n)]", "[9007199254741000,1.01,-1,9007199254740993]"],
  [
    "[toBase64(name), fromBase64('Wm_Dqw'), urlEncode('a b/é'), urlDecode('%C3%A9')]",
    '["Wm/Dqw==","Zoë","a%20b%2F%C3%A9","é"]',
  ],
  ['shellQuote("it\'s")', `"'it'\\\\''s'"`],
  ["sha256('abc').slice(0, 16)", '"ba7816bf8f01cfea"'],
  ["[extract(image, /app:(\\d)/), extract(image, '[a-z]+'), extract(image, /z/)]", '["1","repo",null]'],
])("%s is %s", (formula, result) => expect(run(formula, RECORD)).toEqual({ result, findings: [] }));

test.each([
  ["status == 500.0 && code == 500 && status = code && status === 500", true],
  ['status == "500"', false],
  ["s == 7", false],
  ['tags == "dev" && tags != "qa"', true],
  ["user == {b: [2.0], a: 1}", true],
  ['tags == ["dev", "ops"]', false],
  ["nick == null && nil == null && qty != null", true],
  ["nil < 1 || nil >= 1", false],
  ['name == "Zoe\\u0308"', true],
  ["code > 60 && n > 9007199254740992 && qty <= 3 && qty >= 3", true],
  ['code > "a"', false],
  ["image ~ /^REPO/i && status ~ '^5' && tags ~ /ev/ && nil !~ /x/", true],
  ["image ~ /^app/m", false],
  ["includes(tags, 'dev') && includes([1, 3], qty) && !includes(image, 'x')", true],
])("%s is %s", (formula, truth) => expect(run(formula, RECORD)).toEqual({ result: String(truth), findings: [] }));

test("-i applies to names and to text", () => {
  const formula = 'NAME == "ZOË" && image ~ /REPO/ && startsWith(image, "Repo") && values(deps)[0].V == 1';
  expect(evaluate(formula, RECORD, { ignoreCase: true })).toBe("true");
});

describe("several values", () => {
  test.each([
    ["i[].p * i[].q", "10 10"],
    ["i[q>1].p + i[].q", "6.5"],
    ["deps.*.v * 2", "2 4"],
    ["sum(**.v)", "3"],
    ["sum(i[].p * i[].q)", "20"],
    ["i[].p / sum(i[].p)", "0.2 0.8"],
    ["o[].t - sum(o[].l[])", "0 5 0"],
    ["o[].l[] * o[].t", "3 6 36"],
    ["o[].l[] / sum(o[].l[]) * 7", "1 2 4"],
    ["[i[].k.length, tags[]]", '[1,2,"ops","dev"]'],
    ["[i[].k.length + 0, i[(length(k) > 1)].p, i[startsWith(k, 'a')].p]", "[1,2,10,2.5]"],
    ["[count(holes), count(holes[]), list(holes), every(holes), some(holes)]", '[2,2,[1,false,"2"],false,true]'],
    ["[sum(none), count(none), every(none), some(none), mean(none), join(none)]", '[0,0,true,false,null,""]'],
    ["[every(o[].l[] > 0), every(i[].q > 1), every(nil)]", "[true,false,false]"],
    ['[min(code, 60, nil), max(["9", 10]), max(tags), min(id, 2)]', '[60,10,"ops",1.50]'],
    ["max(i[].q, 2)", "4 2"],
    [
      "[sort(i[].k, i[].q), sort(tags), sort(tags, i[].q), reverse(tags)]",
      '[["bc","a"],["dev","ops"],["dev","ops"],["dev","ops"]]',
    ],
    [
      "[uniq([1, 1.0, '1']), countDistinct([user, {b: [2], a: 1}]), first(tags), last(tags)]",
      '[[1,"1"],1,"ops","dev"]',
    ],
    ["[fromPairs(i[].k, i[].p), fromEntries(tags, [1, 2])]", '[{"a":2.5,"bc":10},{"ops":1,"dev":2}]'],
    [
      "[median([4, 1, 2, 3]), percentile([0.1, 0.2], 95), avg([n, n + 2]), median([n, n + 2])]",
      "[2.5,0.195,9007199254740994,9007199254740994]",
    ],
  ])("%s is %s", (formula, result) => expect(run(formula, RECORD)).toEqual({ result, findings: [] }));

  test("two different arrays cannot be paired", () => {
    expect(refusal(() => run("sum(i[].p * tags[])")).text).toContain("i[] and tags[] are different arrays");
  });

  test("a list inside a formula over the same array is computed once", () => {
    const { findings } = run("a[] / sum(a[] / b)", '{"a":[1,2,3],"b":0}');
    expect(findings[0].text).toContain("a[] / b: 3 values");
  });

  test.each([
    ["some", '{"a":[1,5]}', true, "a[1] is 5"],
    ["every", '{"a":[5,1,7]}', false, "a[1] is 1"],
    ["every", '{"a":[]}', false, "a[] is missing"],
  ])("a test of %s value in %s is %s", (quantifier, json, truth, evidence) => {
    const scope = scopeWith();
    const condition = new Condition({ kind: "expr", text: "a[] > 2" }, scope, { quantifier });
    const record = observed(scope, json);
    expect([condition.holds(record), condition.explain(record).text]).toEqual([truth, evidence]);
  });
});

describe("wrong values", () => {
  test.each([
    ["a / b", '{"a":6,"b":0}', "such as 0 at input:1", "divides by zero"],
    ["a % b", '{"a":9007199254740993,"b":0}', "such as 0", "divides by zero"],
    ["a * 2", '{"a":"x"}', 'such as "x"', "numeric strings"],
    ["a * 2", '{"a":NaN}', "such as NaN", "numeric strings"],
    ["a - a", '{"a":Infinity}', "such as Infinity", "no finite number"],
    ["a + a", '{"a":"x"}', 'such as "x"', "quoted string"],
    ["sqrt(a)", '{"a":-1}', "such as -1", "no finite number"],
    ["toLower(a)", '{"a":5}', "such as 5", "toString"],
    ["fromJSON(a)", '{"a":"{"}', 'such as "{"', "JSON"],
    ["fromBase64(a)", '{"a":"a!b"}', "a!b", "base64"],
    ["urlDecode(a)", '{"a":"%zz"}', "%zz", "escape"],
    ["inSubnet(a, '10.0.0.0/8')", '{"a":"host"}', "host", "address"],
  ])("%s on %s is missing, with a warning", (formula, json, text, hint) => {
    expect(run(formula, json)).toEqual({
      result: "missing",
      findings: [{ text: expect.stringContaining(text), hint: expect.stringContaining(hint) }],
    });
  });

  test("a list leaves them out, and they are counted", () => {
    const { result, findings } = run("sum(a)", ['{"a":[1,"x"]}', '{"a":[true,2]}']);
    expect([result, ...findings.map(({ text }) => text)]).toEqual([
      "1 2",
      "sum(a) skipped 1 boolean among numbers; the first boolean is true at input:2",
      'sum(a): 1 value could not be used, such as "x" at input:1',
    ]);
  });

  test("a mistyped path is a likely typo", () => {
    const [finding] = run('toLower(levle) == "x"', '{"level":"a"}').findings;
    expect(finding).toMatchObject({ hint: ["did you mean level?"], literalSpelling: expect.any(String) });
  });

  test.each([
    ["padStart('a', 1e9)", "50,000,000 characters"],
    ["pow(7, 1e9)", "10,000 digits"],
    ["padStart('', 1e4, 'a').replaceAll('', padStart('', 1e4))", "50,000,000 characters"],
    ["join(padStart('', 1e4).split(''), padStart('', 1e4))", "50,000,000 characters"],
  ])("%s is refused", (formula, limit) => {
    expect(refusal(() => run(formula))).toMatchObject({ text: expect.stringContaining(limit), place: "input:1" });
  });
});

describe("where a path may stand", () => {
  const select = (text, json) => run(text, json, { as: "selector" });

  test.each([
    ["sum(qty)", ['{"sum(qty)":7,"qty":[1,2]}', '{"qty":[1,2]}', "{}"], "7 3 missing"],
    ["count(id)", ['{"count(id)":4}'], "4"],
    ["sum(a[].x)", ['{"a":[]}', '{"a":[{"x":1}]}', '{"sum(a[].x)":5}'], "0 1 5"],
    ["a.count()", ['{"a":{"count()":5}}', '{"a":[7]}'], "5 1"],
    ["Length (mm)", ['{"Length (mm)":3}'], "3"],
    ["a[size(mm)]", ['{"a":{"size(mm)":3}}'], "3"],
    ["count(/api/)", ['{"count(/api/)":3}'], "3"],
    ["env(prod)", ['{"env(prod)":3}'], "3"],
    ["(1 + 2)", ["{}"], "3"],
  ])("%s on %j gives %s", (text, json, result) => expect(select(text, json)).toEqual({ result, findings: [] }));

  test.each([
    ["toLowr(a)", "toLowr is not a function; did you mean toLower?"],
    ["a*b", "'(a*b)'"],
  ])("the warning for %s says how to make it a formula", (text, hint) => {
    expect(select(text, '{"a":1,"b":2}').findings[0].hint).toEqual([expect.stringContaining(hint)]);
  });

  test("a COND may be a formula alone", () => {
    const scope = scopeWith();
    const condition = where('(a > b or c == "x:y")', scope);
    expect(['{"a":2,"b":1}', '{"a":1,"b":1}'].map((json) => condition.holds(observed(scope, json)))).toEqual([
      true,
      false,
    ]);
    expect(where("(a * 2)>1", scope).explain(observed(scope, '{"a":1}')).text).toBe("found 2");
    expect(where("m~(a|b)", scope).holds(observed(scope, '{"m":"b"}'))).toBe(true);
  });
});

test("env reads a variable as text, unless it is unset or the formula is in a rules file", () => {
  const environment = { V: "1.10" };
  expect(evaluate('env("V")', "{}", { environment })).toBe('"1.10"');
  expect(refusal(() => run('env("toString")', "{}", { environment })).text).toContain("is not set");
  const scope = scopeWith({ environment });
  for (const text of ['env("V")', 'a[(env("V") == x)]']) {
    expect(refusal(() => scope.withoutEnvironment(() => scope.formula(text))).text).toContain("rules file");
  }
});

test.each([
  ["timeout after 120ms on db-3", "timeout after <*>ms on db-<*>"],
  ["from 10.0.0.1:8080 and 2001:db8::1, -5.5 in utf8", "from <*> and <*>, <*> in utf8"],
  ["job 550e8400-e29b-41d4-a716-446655440000 at 9fceb02 faced 0xFF", "job <*> at <*> faced <*>"],
  [`can't open "a b" or 'c' for bob@example.com at https://x.io/a?b=1.`, "can't open <*> or <*> for <*> at <*>."],
])("mask turns %s into %s", (message, masked) => {
  expect(evaluate("mask(.)", JSON.stringify(message))).toBe(JSON.stringify(masked));
});

test.each([
  ["192.0.2.85", "192.0.2.0/25", true],
  ["192.0.2.128", "192.0.2.0/25", false],
  ["::ffff:10.1.2.3", "10.0.0.0/8", true],
  ["2001:db8:8000::1", "2001:db8::/32", true],
  ["2001:db8:8000::1", "2001:db8::/33", false],
  ["2001:db8::1", "0.0.0.0/0", false],
])("%s in %s is %s", (ip, subnet, truth) => expect(evaluate(`inSubnet("${ip}", "${subnet}")`)).toBe(String(truth)));

test("each record of a batch has its own result of fromJSON, and of a repeated name the last counts", async () => {
  const numbers = _.range(50);
  const records = numbers.map((n) => ({ s: `{"a": 0, "\\u0061": {"b":\n[${n}, 1.0]}}`, t: `"${n}"` }));
  const output = await quietly(
    "map -e '[fromJSON(s).a, fromJSON(t), fromJSON(s).a.b[0], fromJSON(s).c]'",
    lines(records),
  );
  expect(output.split("\n")).toEqual(numbers.map((n) => `[{"b":[${n},1.0]},"${n}",${n},null]`));
});

test.each(["map -e", "sumBy -e", "count -e", "set s -e", "sortBy -e", "countBy -e"])(
  "the warning of %s names the first bad record, though a later one's fault is met sooner",
  async (command) => {
    const records = _.times(100, (n) => ({ a: { 40: [1e308, 1e308], 60: ["text"] }[n] ?? [1, 2] }));
    const { stderr } = await jsontool(`${command} 'sum(a[])'`, lines(records));
    expect(stderr).toMatch(/2 values could not be used, such as Infinity at \S+:41/);
  },
);

test("an object that is asked for several members is decoded once", () => {
  const object = new Raw(parseJson('{"a":0,"a":[1],"b":2}'));
  const answers = _.times(3, () => object.member("a"));
  expect(answers.map(jsonOf)).toEqual(["[1]", "[1]", "[1]"]);
  expect(answers[2]).toBe(answers[1]);
  expect(evaluate("[fromJSON(s)[l[]]]", '{"s":"{\\"a\\":1,\\"b\\":2}","l":["b","a","c","b"]}')).toBe("[2,1,null,2]");
});

test("a table within a table is decoded once for all the elements that look into it", () => {
  const record = { t: { x: { a: 1, b: 2 } }, l: _.times(100, (n) => ({ x: "x", k: "ab"[n % 2] })) };
  const member = vi.spyOn(Raw.prototype, "member");
  onTestFinished(() => member.mockRestore());
  expect(evaluate("sum((t ?? 0)[l[].x][l[].k])", JSON.stringify(record))).toBe("150");
  expect(member).toHaveBeenCalledTimes(200);
  expect(new Set(member.mock.contexts).size).toBeLessThan(10);
});

test("an array that is asked for several elements is decoded once", () => {
  const array = new Raw(parseJson("[0, [1]]"));
  const answers = _.times(3, () => array.element(1));
  expect(answers.map(jsonOf)).toEqual(["[1]", "[1]", "[1]"]);
  expect(answers[2]).toBe(answers[1]);
  expect(evaluate("[(a ?? 0)[l[]]]", '{"a":[5,6,null],"l":[1,0,3,2,-2]}')).toBe("[6,5,null,null,6]");
});
