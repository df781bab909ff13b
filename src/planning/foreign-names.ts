// The commands and options of lodash and jq that we lack, each with the spelling that does its job here.

import { functionsByName } from "../query/formula/functions/table";

/** The names have spaces between them. */
type Translations = readonly (readonly [names: string, spelling: string])[];

const LODASH_CALL = "map --fn 'r => _.startCase(r.name)'";

// biome-ignore format: one line for each job
export const FOREIGN_COMMANDS: Translations = [
  ["select", "filter -w COND for records, or pick PATHS for fields"],
  ["where grep search test match matches matchesProperty isMatch isMatchWith conforms conformsTo", "filter -w COND"],
  ["compact", "filter"],
  ["remove pull pullAll pullAllBy pullAllWith without negate not", "reject -w COND"],
  ["pullAt", "reject -w %index=2,5"],
  ["has hasIn", "some -w PATH:present"],
  ["includes contains inside in any overSome", "some -w COND"],
  ["all overEvery", "every -w COND"],
  ["isEmpty", "none -w .:present"],
  ["isArray isBoolean isInteger isNil isNull isNumber isObject isPlainObject isString isUndefined isDate", "every -w PATH:TYPE"],
  ["arrays booleans nulls numbers objects strings scalars iterables", "filter -w .:TYPE"],
  ["eq gt gte lt lte inRange", "every -w 'PATH>=1'"],
  ["isEqual isEqualWith compare", "diff FILE"],
  ["validate assert", "check -w COND"],
  ["first limit", "take N"],
  ["last", "takeRight N"],
  ["skip rest", "drop N"],
  ["nth", "find -w %index=2"],
  ["slice", "drop N then take N"],
  ["initial dropRight", "sortBy %index:desc then drop N then sortBy %index"],
  ["takeWhile dropWhile takeRightWhile dropRightWhile", "filter -w COND, or take N or drop N by position"],
  ["findLast", "filter -w COND then takeRight 1"],
  ["findIndex indexOf index", "find -w COND then map %index"],
  ["findLastIndex lastIndexOf rindex", "filter -w COND then takeRight 1 then map %index"],
  ["indices", "map %index -w COND"],
  ["findKey findLastKey", "map %key --at . -w COND"],
  ["sortedIndex sortedIndexBy bsearch", "sortedIndexOf VALUE"],
  ["sortedLastIndex sortedLastIndexBy", "sortedLastIndexOf VALUE"],
  ["sort order orderBy", "sortBy KEYS"],
  ["reverse tac eachRight forEachRight", "sortBy %index:desc"],
  ["uniq unique uniqueBy uniqWith sortedUniq sortedUniqBy distinct", "uniqBy KEYS"],
  ["union unionBy unionWith", "uniqBy KEYS FILE FILE"],
  ["intersection intersectionBy intersectionWith", "filter --in id=FILE:id"],
  ["difference differenceBy differenceWith", "filter --not-in id=FILE:id"],
  ["xor xorBy xorWith", "diff FILE --by KEYS"],
  ["concat inputs input each forEach", "view FILE FILE"],
  ["toArray castArray slurp", "view -o json"],
  ["group", "groupBy KEYS"],
  ["length size", "count"],
  ["sum add", "sumBy PATH"],
  ["mean avg average", "meanBy PATH"],
  ["min", "minBy KEYS"],
  ["max", "maxBy KEYS"],
  ["median percentile", "stats PATHS"],
  ["reduce reduceRight transform", "aggregate 'n=count(),total=sum(PATH)'"],
  ["keys keysIn keysUnsorted", "map %key --at . for the names in an object, or fields for all paths"],
  ["schema type", "fields"],
  ["leafPaths path tostream", "paths"],
  ["values valuesIn forIn forOwn", "view --at ."],
  ["entries entriesIn toEntries toPairs toPairsIn", "pick %key,value=. --at ."],
  ["fromEntries fromPairs zipObject zipObjectDeep", "aggregate 'fromPairs(key, value)'"],
  ["invert invertBy", "aggregate 'fromPairs(., %key)' --at ."],
  ["zip zipWith unzip unzipWith transpose", "aggregate 'a=list(a),b=list(b)' for columns, or join FILE --on KEYS for pairs"],
  ["get getpath pluck property propertyOf result", "map PATH"],
  ["at cut", "pick PATHS"],
  ["pickBy", "pick '[COND]'"],
  ["omitBy", "omit '[COND]'"],
  ["del delete delpaths unset", "omit PATHS"],
  ["flatMap flatMapDeep flatMapDepth", "map 'PATH[]'"],
  ["flatten flattenDeep flattenDepth", "map '[]' for arrays, or flattenKeys for objects"],
  ["explode", "unwind PATH"],
  ["melt gather pivotLonger", "unpivot KEPT"],
  ["pivot spread pivotWider", "aggregate 'fromPairs(name, value)' --by KEYS"],
  ["lead", "sortBy %index:desc then set next -e 'prev(PATH)' then sortBy %index"],
  ["cumsum", "set total -e 'running(sum(PATH))'"],
  ["rank rowNumber", "sortBy KEYS then set rank -e 'running(count())'"],
  ["over window rolling", "set mean -e 'moving(mean(PATH), 10)' --by KEYS"],
  ["recurse", "map '**.NAME'"],
  ["walk", "set '**.NAME' -e FORMULA"],
  ["setpath setWith", "set PATHS VALUE"],
  ["update updateWith mapValues", "set PATHS -e FORMULA"],
  ["mapKeys withEntries", "rename '*=toLower(%key)'"],
  ["assign assignIn assignInWith assignWith extend extendWith mergeWith", "merge"],
  ["defaults defaultsDeep defaultTo", "set PATH VALUE -w PATH:nil"],
  ["fromjson", "parse PATHS"],
  ["template format", "view -t '{name} is {age}'"],
  ["asciiDowncase", "map -e 'toLower(PATH)'"],
  ["asciiUpcase", "map -e 'toUpper(PATH)'"],
  ["sub gsub ltrimstr rtrimstr trimstr", `map -e 'replaceAll(PATH, /old/, "new")'`],
  ["scan", "map -e 'match(PATH, /\\w+/g)'"],
  ["splits words", `map -e 'split(PATH, " ")'`],
  ["todate todateiso8601", "map -e 'toISO(PATH)'"],
  ["fromdate fromdateiso8601 mktime", "map -e 'toEpoch(PATH)'"],
  ["subtract multiply divide", "map -e 'a * b'"],
  ["inputFilename", "map %file"],
  ["inputLineNumber", "map %line"],
  ["invokeMap invoke capitalize deburr startCase lowerCase lowerFirst upperCase upperFirst", LODASH_CALL],
  ["clamp escape escapeRegExp unescape pad padEnd repeat truncate trimEnd trimStart ltrim rtrim random", LODASH_CALL],
  ["sin cos tan asin acos atan atan2 sinh cosh tanh exp exp2 exp10 log2 log10 cbrt hypot trunc", "map --fn 'x => Math.exp(x)'"],
  ["log", "view -o log for a log, or map --fn 'x => Math.log(x)' for a logarithm"],
  ["toInteger toFinite toSafeInteger parseInt", "map -e 'floor(PATH)'"],
  ["toboolean", "map -e 'PATH == true'"],
  ["gmtime localtime strflocaltime", `map -e 'formatTime(PATH, "%H:%M")' --tz local`],
  ["range rangeRight times", "view for the output of seq"],
  ["uniqueId", "set id -e %index"],
  ["chain flow flowRight thru", "filter -w COND then map PATH"],
  ["clone cloneDeep identity print pretty", "view"],
  ["table csv tsv", "view -o table, or view -o csv, or view -o tsv"],
];

// biome-ignore format: one line for each job
export const JQ_OPTIONS: Translations = [
  ["-s --slurp", "-o json writes all records as one array, and commands such as count and sortBy see all of them"],
  ["-n --null-input", "pipe in a record: echo '{}' | jsontool set a 1"],
  ["-R --raw-input", "--from lines reads each line as a string, and --from csv reads CSV"],
  ["--raw-output --join-output", "-r writes strings without quotes, and -t '{a}{b}' joins values"],
  ["--raw-output0", "-0 writes NUL after each record"],
  ["-a --ascii-output", "text leaves as it came; no option escapes it"],
  ["-S", "--sort-keys orders the names"],
  ["-C --color-output", "--color always turns colour on"],
  ["-M --monochrome-output", "--color never turns colour off"],
  ["--tab --indent", "--pretty indents by two, and --in-place keeps a file's own indentation"],
  ["--unbuffered", "leave it out: records are written as soon as the input pauses"],
  ["--stream --stream-errors", "leave it out: arrays stream, as does --at PATH; the command paths lists the leaves"],
  ["--seq", "leave it out: RFC 7464 separators are read without it"],
  ["-b --binary", "leave it out: line ends are never converted"],
  ["--arg --argjson --args --jsonargs", `write -w "name==$NAME", set name "$NAME" --string, or env("NAME") in a formula`],
  ["--slurpfile --rawfile", "join FILE --on KEYS, --in PATH=FILE:PATH and merge --with FILE read a second file"],
  ["--from-file -L --library-path", `write -e "$(cat FILE)" for a formula, or check --rules FILE for tests`],
  ["--exit-status", "every, some and none exit with 1 when they are false"],
];

function lookUp(translations: Translations, isMeant: (name: string) => boolean): string | undefined {
  return translations.find(([names]) => names.split(" ").some(isMeant))?.[1];
}

/** Finds `uniqueBy` also as `unique_by`, and in the call `unique_by(.id)`. */
export function spellingForCommand(typed: string): string | undefined {
  const word = typed.replace(/\(.*|[-_]/gs, "").toLowerCase();
  const isMeant = (name: string) => name.toLowerCase() === word;
  const formulaFunction = [...functionsByName().keys()].find(isMeant);
  return lookUp(FOREIGN_COMMANDS, isMeant) ?? (formulaFunction && `map -e '${formulaFunction}(...)'`);
}

export function adviceForOption(spelling: string): string | undefined {
  return lookUp(JQ_OPTIONS, (name) => name === spelling);
}
