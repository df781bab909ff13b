/** The argument that tells the program that it has been started as a thread, and for which job. */
export const ThreadRole = {
  Worker: "__worker",
  /** It runs the queries of the library. */
  Engine: "__engine",
} as const;
