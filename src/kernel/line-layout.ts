// What the program and the kernel's readers of logfmt, access logs and plain lines agree on.

export enum LineFormat {
  Logfmt,
  /** As Logfmt, under --infer. */
  TypedLogfmt,
  Access,
  Text,
}

export enum LineRoom {
  /** No line grows by more than this factor as JSON, beside the slack. */
  Growth = 9,
  Slack = 256,
}

export enum AccessField {
  Ip,
  Ident,
  User,
  Time,
  Method,
  Path,
  Protocol,
  Request,
  Status,
  Bytes,
  Referer,
  Agent,
  Extra,
}

/** The texts that the program gives the reader of access logs. */
export enum AccessTexts {
  /** How a time is written, where 0 stands for a digit and ? for any byte. */
  TimeShape = 0,
  TimeLength = 29,
  /** Three letters and a space for each. */
  Months = 32,
  /** For each field `,"name":`, with its length in the last byte. */
  Labels = 80,
  LabelSize = 16,
}
