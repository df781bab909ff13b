import { Flow } from "../../base/flow";
import { defineCommand } from "../command";

export const count = defineCommand({
  name: "count",
  summary: "Count the records that pass, or all of them",
  examples: ["jsontool count users.json", "jsontool count -i -w 'msg~timeout' app.log"],
  memory: "constant",
  gives: "number",
  isLive: true,
  start({ output }) {
    let total = 0;
    return {
      push() {
        total++;
        return Flow.More;
      },
      finish() {
        output.line(String(total));
      },
    };
  },
});
