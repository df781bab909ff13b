// Libraries that only some runs need. The build puts each in a file of its own, so that start-up parses none of them.

export const loadChalk = (): typeof import("chalk") => require("chalk");
export const loadLetterCases = () => ({
  camelCase: require("lodash/camelCase") as (text: string) => string,
  snakeCase: require("lodash/snakeCase") as (text: string) => string,
  kebabCase: require("lodash/kebabCase") as (text: string) => string,
});
export const loadRe2 = (): typeof import("re2js") => require("re2js");
export const loadStringWidth = (): typeof import("string-width") => require("string-width");
export const loadTinyglobby = (): typeof import("tinyglobby") => require("tinyglobby");
export const loadYaml = (): typeof import("yaml") => require("yaml");

// Node's own modules cost up to a few milliseconds each, too.
export const loadChildProcess = (): typeof import("node:child_process") => require("node:child_process");
let crypto: typeof import("node:crypto") | undefined;
/** It is asked for with each record, and `require` takes as long as a digest. */
export function loadCrypto(): typeof import("node:crypto") {
  crypto ??= require("node:crypto") as typeof import("node:crypto");
  return crypto;
}
export const loadHttp = (): typeof import("node:http") => require("node:http");
export const loadHttps = (): typeof import("node:https") => require("node:https");
export const loadNet = (): typeof import("node:net") => require("node:net");
export const loadOs = (): typeof import("node:os") => require("node:os");
export const loadTimers = (): typeof import("node:timers/promises") => require("node:timers/promises");
export const loadTty = (): typeof import("node:tty") => require("node:tty");
export const loadUtil = (): typeof import("node:util") => require("node:util");
export const loadV8 = (): typeof import("node:v8") => require("node:v8");
export const loadWorkerThreads = (): typeof import("node:worker_threads") => require("node:worker_threads");
export const loadZlib = (): typeof import("node:zlib") => require("node:zlib");
