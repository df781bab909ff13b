/**
 * A result goes to a program as lines. Each is a value in JSON, or begins with one of these. A document of any size can
 * thus be built a little at a time.
 */
export enum ValueStep {
  OpenArray = "(",
  OpenObject = "<",
  Close = ">",
  /** A JSON string follows, which names the next value. */
  Name = ":",
}
