// Why a request gave no body, and whether another try may help.

import type { IncomingMessage } from "node:http";
import { causeOf, errorCode, Failure, UnreadableInput } from "../../../base/failure";
import { KIB } from "../../../base/units";
import { retryAfter } from "./headers";

/** For all the headers of one answer. It is curl's limit, where Node's is 16 KiB. */
export const LARGEST_HEADERS = 300 * KIB;

/** An answer or a fault that another try may mend. */
export class TemporaryFailure extends UnreadableInput {
  constructor(
    text: string,
    /** In milliseconds, from Retry-After. */
    readonly notBefore = 0,
  ) {
    super(text);
  }
}

export class Silence extends Failure {
  constructor(milliseconds: number) {
    super(`the server sent nothing for ${milliseconds / 1000}s`, { hint: "to wait without a limit, add --follow" });
  }
}

export class TunnelRefused extends Error {
  constructor(readonly response: IncomingMessage) {
    super("the proxy opened no tunnel");
  }
}

const HINTS = new Map([
  [401, "send credentials with -H 'Authorization: …'"],
  [407, "put credentials in the proxy's address: http://user:password@host:port"],
]);

/** For an answer that is neither a success nor a redirect. */
export function unwanted(subject: string, sender: string, response: IncomingMessage): UnreadableInput {
  const { statusCode = 0, statusMessage, headers } = response;
  const text = `${subject}: ${sender} answered ${statusCode} ${statusMessage}`.trimEnd();
  return statusCode === 408 || statusCode === 429 || statusCode >= 500
    ? new TemporaryFailure(text, retryAfter(headers, Date.now()))
    : new UnreadableInput(text, { hint: HINTS.get(statusCode) });
}

export function unanswered(subject: string, error: unknown, proxy: URL | undefined): UnreadableInput {
  const cause =
    errorCode(error) === "HPE_HEADER_OVERFLOW"
      ? `the answer's headers are larger than the limit of ${LARGEST_HEADERS / KIB} KiB`
      : causeOf(error);
  const text = `${subject}${proxy ? ` through the proxy ${proxy.host}` : ""}: ${cause}`;
  // Codes of the operating system start with E. Others, such as a certificate's, will be the same next time.
  if (error instanceof Silence || /^E(?!RR_|PROTO)/.test(errorCode(error) ?? "")) return new TemporaryFailure(text);
  return new UnreadableInput(text, { hint: error instanceof Failure ? error.detail.hint : undefined });
}
