// It must compile under `strict` and run, against the package as it is installed.
import { type CheckReport, from, fromRecords, JsonToolError, type Query } from "jsontool-cli";

interface User {
  name: string;
  age: number;
  role?: "admin" | "guest";
  address: { city: string; zip: string };
}

type Same<Left, Right> = (<X>() => X extends Left ? 1 : 2) extends <X>() => X extends Right ? 1 : 2 ? true : false;

/** Compiles only if the value has exactly this type. */
function is<Expected>() {
  return function checked<Actual>(value: Actual, ..._same: Same<Actual, Expected> extends true ? [] : [never]): Actual {
    return value;
  };
}

const ADA: User = { name: "Ada", age: 36, role: "admin", address: { city: "London", zip: "W1" } };

async function main(): Promise<void> {
  const users = from<User>(new TextEncoder().encode(JSON.stringify({ items: [ADA] })), { at: "items" });

  is<Query<User>>()(fromRecords([ADA]));
  is<Query<User>>()(
    users
      .filter((user) => user.age > 1)
      .where("age>1")
      .sortBy("age", (user) => user.name, { desc: true }),
  );
  is<Query<User>>()(
    users
      .filter({ address: { city: "London" } })
      .filter(["address.zip", "W1"])
      .filter("role"),
  );
  is<Query<User & { role: "admin" }>>()(
    users.filter((user): user is User & { role: "admin" } => user.role === "admin"),
  );
  is<Query<Pick<User, "name" | "age">>>()(users.pick("name", "age"));
  is<Query<Pick<User, "name" | "age">>>()(users.pick(["name", "age"]));
  is<Query<Record<string, unknown>>>()(users.pick("address.city"));
  is<Query<Omit<User, "address">>>()(users.omit("address"));
  is<Query<{ months: number }>>()(users.map((user) => ({ months: user.age * 12 })));
  is<Query<string>>()(users.map(async (user) => user.name));
  is<Query<number>>()(users.map("age"));
  is<Query<"admin" | "guest" | null>>()(users.map("role"));
  is<Query>()(from(new Response("{}").body));
  is<Query<User[]>>()(users.chunk(2));
  is<Query<User>>()(users.set("age", (user) => user.age + 1));
  is<Query<Record<string, unknown>>>()(from("any.json").filter({ level: "error" }).pick("a"));
  is<boolean>()(await users.every("name"));
  is<User | undefined>()(await users.find({ age: 36 }));
  is<Record<string, number>>()(await users.countBy((user) => user.age));
  is<Record<string, User[]>>()(await users.groupBy("role"));
  is<[pass: User[], fail: User[]]>()(await users.partition("role"));
  is<number | bigint>()(await users.sumBy("age"));
  is<User | undefined>()(await users.maxBy("age"));
  is<User[]>()(await users.maxBy("age", { by: "role" }));
  is<CheckReport>()(await users.check({ unique: "name" }));

  // @ts-expect-error A user has no such member.
  users.filter((user) => user.nmae);
  // @ts-expect-error An age is no string.
  users.filter({ age: "36" });
  // @ts-expect-error It has been left out.
  users.omit("age").filter((user) => user.age);
  // @ts-expect-error It is a boolean.
  from("any.json", { lenient: "yes" });

  for await (const user of users.pick("name")) console.log(is<string>()(user.name));
  await from("none.json")
    .count()
    .catch((error: unknown) => console.log(error instanceof JsonToolError && error.name));
}

void main();
