// Libraries that only some runs need. The build puts each in a file of its own, so that start-up parses none of them.

/**
 * Some are asked for with each value, and `require` takes a microsecond even for a module that it has. The tag lets the
 * bundler leave out the libraries that an entry never asks for.
 * @__NO_SIDE_EFFECTS__
 */
function once<Library>(load: () => Library): () => Library {
  let library: Library | undefined;
  return () => (library ??= load());
}

export const loadChalk = once((): typeof import("chalk") => require("chalk"));
export const loadLetterCases = once(() => ({
  camelCase: require("lodash/camelCase") as (text: string) => string,
  snakeCase: require("lodash/snakeCase") as (text: string) => string,
  kebabCase: require("lodash/kebabCase") as (text: string) => string,
}));
export const loadRe2 = once((): typeof import("re2js") => require("re2js"));
export const loadStringWidth = once((): typeof import("string-width") => require("string-width"));
export const loadTinyglobby = once((): typeof import("tinyglobby") => require("tinyglobby"));
export const loadYaml = once((): typeof import("yaml") => require("yaml"));

// Node's own modules cost up to a few milliseconds each, too.
export const loadChildProcess = once((): typeof import("node:child_process") => require("node:child_process"));
export const loadCrypto = once((): typeof import("node:crypto") => require("node:crypto"));
export const loadHttp = once((): typeof import("node:http") => require("node:http"));
export const loadHttps = once((): typeof import("node:https") => require("node:https"));
export const loadNet = once((): typeof import("node:net") => require("node:net"));
export const loadOs = once((): typeof import("node:os") => require("node:os"));
export const loadTimers = once((): typeof import("node:timers/promises") => require("node:timers/promises"));
export const loadTty = once((): typeof import("node:tty") => require("node:tty"));
export const loadUtil = once((): typeof import("node:util") => require("node:util"));
export const loadV8 = once((): typeof import("node:v8") => require("node:v8"));
export const loadWorkerThreads = once((): typeof import("node:worker_threads") => require("node:worker_threads"));
export const loadZlib = once((): typeof import("node:zlib") => require("node:zlib"));
