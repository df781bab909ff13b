import { unicodeEscape } from "../../base/wording";
import { soleValueIn } from "../../json/literal";
import { isContainer, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { occurrencesOf, Splicer } from "../changing/splicer";
import { defineCommand } from "../command";
import { editable, listed, PATHS, PROP } from "../operands";

/** One that UTF-8 cannot hold must stay an escape. The rest of their range stands for stray bytes. */
const LONE_SURROGATE = /[\ud800-\udc7f\udd00-\udfff]/gu;

export const parse = defineCommand({
  name: "parse",
  summary: "Turn strings that hold a JSON object or array into that value",
  examples: ["jsontool parse log then countBy log.level docker.log"],
  operands: [PATHS],
  flags: [PROP],
  memory: "constant",
  changesRecords: true,
  start({ args, scope, emit }) {
    const paths = listed(args, PATHS).map((text) => editable(scope.path(text)));
    const splicer = new Splicer();
    const text = new Builder();
    let last = { string: MISSING, value: MISSING };
    const parsed = (string: Value): Value => {
      if (string !== last.string) {
        text.clear().text(stringOf(string).replace(LONE_SURROGATE, unicodeEscape));
        last = { string, value: soleValueIn(text.start, text.end) };
      }
      return last.value;
    };
    return {
      kind: "map",
      push(record) {
        last.string = MISSING;
        const places = occurrencesOf(paths, record).filter(
          (place) => kindOf(place) === Kind.String && isContainer(parsed(place)),
        );
        return emit(splicer.replace(record, places, (json, place) => void json.value(parsed(place))));
      },
    };
  },
});
