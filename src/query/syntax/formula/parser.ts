// Turns a formula's text into a tree, by precedence climbing. It knows no function by name.

import { type BinaryOperator, type Expression, type Form, FormulaError, type LiteralMember, operandsOf } from "../tree";
import { Lexer } from "./lexer";

const MAX_DEPTH = 200;

enum Precedence {
  Default = 1,
  Or,
  And,
  Comparison,
  Sum,
  Product,
}

const OPERATOR = /\?\?|\|\||&&|[=!]==?|!~|<=|>=|<(?!>)|=(?![~>])|\*(?!\*)|\/(?!\/)|-(?!>)|%(?!\{)|[>~+]/y;
const OPERATORS: Record<string, readonly [BinaryOperator, Precedence]> = {
  "??": ["??", Precedence.Default],
  "||": ["||", Precedence.Or],
  or: ["||", Precedence.Or],
  "&&": ["&&", Precedence.And],
  and: ["&&", Precedence.And],
  "=": ["==", Precedence.Comparison],
  "==": ["==", Precedence.Comparison],
  "===": ["==", Precedence.Comparison],
  "!=": ["!=", Precedence.Comparison],
  "!==": ["!=", Precedence.Comparison],
  "<": ["<", Precedence.Comparison],
  "<=": ["<=", Precedence.Comparison],
  ">": [">", Precedence.Comparison],
  ">=": [">=", Precedence.Comparison],
  "~": ["~", Precedence.Comparison],
  "!~": ["!~", Precedence.Comparison],
  "+": ["+", Precedence.Sum],
  "-": ["-", Precedence.Sum],
  "*": ["*", Precedence.Product],
  "/": ["/", Precedence.Product],
  "%": ["%", Precedence.Product],
};

export function parseFormula(text: string): Expression {
  const lexer = new Lexer(text, 0);
  const tree = new Parser(lexer).expression();
  if (lexer.next < text.length) throw lexer.unexpected("an operator");
  return tree;
}

/** The end of the arguments in parentheses, the object or the template string at `at`, if that is well formed. */
export function endOfGroup(text: string, at: number): number | undefined {
  const lexer = new Lexer(text, at);
  const parser = new Parser(lexer);
  try {
    if (lexer.takeSymbol("(")) parser.list(")", () => parser.expression());
    else parser.primary();
    return lexer.at;
  } catch (error) {
    if (error instanceof FormulaError) return undefined;
    throw error;
  }
}

class Parser {
  private nesting = 0;
  private readonly heights = new Map<Expression, number>();

  constructor(private readonly lexer: Lexer) {}

  expression(): Expression {
    return this.nested(() => {
      const start = this.lexer.next;
      const test = this.binary(Precedence.Default);
      if (!this.lexer.take(/\?(?!\.\w)/y)) return test;
      const yes = this.expression();
      this.lexer.expect(":");
      return this.node(start, { kind: "choice", test, yes, no: this.expression() });
    });
  }

  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.lexer.takeSymbol(closer)) {
      items.push(item());
      if (this.lexer.takeSymbol(",")) continue;
      this.lexer.expect(closer);
      break;
    }
    return items;
  }

  primary(): Expression {
    const { lexer } = this;
    const start = lexer.next;
    if (!lexer.takeSymbol("(")) return this.node(start, this.form());
    const inner = this.expression();
    lexer.expect(")");
    return inner;
  }

  private binary(lowest: Precedence): Expression {
    const { lexer } = this;
    const start = lexer.next;
    let left = this.unary();
    for (let hasCompared = false; ; ) {
      const { at, next } = lexer;
      const token = lexer.take(OPERATOR) ?? lexer.takeWord("and", "or");
      if (token === undefined || OPERATORS[token][1] < lowest) {
        lexer.at = at;
        return left;
      }
      const [operator, precedence] = OPERATORS[token];
      if (hasCompared && precedence === Precedence.Comparison) {
        throw lexer.error("comparisons cannot be chained", "write 1 < x && x < 5", next);
      }
      hasCompared = precedence === Precedence.Comparison;
      left = this.node(start, { kind: "binary", operator, left, right: this.binary(precedence + 1) });
    }
  }

  private unary(): Expression {
    const start = this.lexer.next;
    const token = this.lexer.take(/[!-]/y) ?? this.lexer.takeWord("not");
    if (token === undefined) return this.postfix();
    // As in SQL and Python, `not a > b` denies the comparison.
    const operand = this.nested(() => (token === "not" ? this.binary(Precedence.Comparison) : this.unary()));
    if (token === "-" && operand.kind === "json" && /^\d/.test(operand.json)) {
      return this.node(start, { kind: "json", json: `-${operand.json}` });
    }
    return this.node(start, { kind: token === "-" ? "negative" : "not", operand });
  }

  private postfix(): Expression {
    const { lexer } = this;
    const start = lexer.next;
    for (let owner = this.primary(); ; ) {
      if (lexer.take(/\.?\[/y, lexer.at)) owner = this.node(start, this.index(owner));
      else if (lexer.take(/\.(?=\S)/y)) owner = this.node(start, this.member(owner));
      else return owner;
    }
  }

  private index(owner: Expression): Form {
    const { lexer } = this;
    if (lexer.text[lexer.next] === "]") {
      throw lexer.error("[] can follow only a path", "a list function, such as sum or join, takes an array as it is");
    }
    const key = this.expression();
    lexer.expect("]");
    return { kind: "access", owner, key };
  }

  private member(owner: Expression): Form {
    const start = this.lexer.at;
    const call = this.call([owner]);
    if (call) return call;
    const text = this.lexer.takeName();
    if (text === undefined) throw this.lexer.unexpected("a name");
    return { kind: "access", owner, key: this.node(start, { kind: "string", text }) };
  }

  private call(owner: readonly Expression[]): Form | undefined {
    const nameAt = this.lexer.next;
    const name = this.lexer.takeCallee();
    if (name === undefined) return undefined;
    return { kind: "call", name, nameAt, args: [...owner, ...this.list(")", () => this.expression())] };
  }

  private form(): Form {
    const { lexer } = this;
    if (lexer.takeSymbol("[")) return { kind: "array", elements: this.list("]", () => this.element()) };
    if (lexer.takeSymbol("{")) return { kind: "object", members: this.list("}", () => this.objectMember()) };
    if (lexer.takeSymbol("`")) return this.template();
    const form = lexer.takeLiteral() ?? this.call([]);
    if (form) return form;
    const text = lexer.takePath();
    if (text === undefined) throw lexer.unexpected("a value");
    return { kind: "path", text };
  }

  private element(): Expression {
    const start = this.lexer.next;
    if (!this.lexer.takeSymbol("...")) return this.expression();
    return this.node(start, { kind: "spread", operand: this.expression() });
  }

  private objectMember(): LiteralMember {
    const { lexer } = this;
    if (lexer.takeSymbol("...")) return { name: undefined, value: this.expression() };
    const start = lexer.next;
    const quote = lexer.take(/["']/y);
    const name = quote === undefined ? lexer.takeName() : lexer.takeText([quote]).text;
    if (name === undefined) throw lexer.unexpected("a name");
    if (lexer.takeSymbol(":")) return { name, value: this.expression() };
    if (lexer.text[lexer.next] === ".") throw lexer.error("a member needs a name", "write {name: a.b}", start);
    const text = quote === undefined ? name : `[${JSON.stringify(name)}]`;
    return { name, value: this.node(start, { kind: "path", text }) };
  }

  private template(): Form {
    const parts: Expression[] = [];
    for (;;) {
      const start = this.lexer.at;
      const { text, end } = this.lexer.takeText(["`", "${"]);
      parts.push(this.node(start, { kind: "string", text }));
      if (end === "`") return { kind: "template", parts };
      parts.push(this.expression());
      this.lexer.expect("}");
    }
  }

  private node(start: number, form: Form): Expression {
    const node = { ...form, start, end: this.lexer.at };
    const height = operandsOf(node).reduce((most, operand) => Math.max(most, this.heights.get(operand) ?? 0), 0) + 1;
    this.limitDepth(height);
    this.heights.set(node, height);
    return node;
  }

  private nested(parse: () => Expression): Expression {
    this.limitDepth(++this.nesting);
    const expression = parse();
    this.nesting--;
    return expression;
  }

  private limitDepth(depth: number): void {
    if (depth <= MAX_DEPTH) return;
    const hint = "compute it in steps with set, or test a long list with includes([…], x)";
    throw this.lexer.error(`operations are nested deeper than the limit of ${MAX_DEPTH}`, hint);
  }
}
