import { MIB } from "../../../base/units";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";

/** A larger record is not worth three more copies. */
const LARGEST_RECORD = MIB;
const MOST_LEVELS = 32;

interface Range {
  readonly start: number;
  readonly end: number;
}

/**
 * Most records were spaced by a program: with a space after each comma and colon, or with a line for each child. The
 * kernel can space a changed one in the same way, which spares comparing it with the old one member by member.
 */
export class RegularLayout {
  private readonly margin = new Builder();
  private readonly printed = new Builder();
  private breakLength = 0;
  private step = 0;

  /** Spaces compact JSON as the container `old` is spaced. Undefined if that follows neither rule throughout. */
  imitate(old: Range, compact: Range): Range | undefined {
    const length = old.end - old.start;
    if (length > LARGEST_RECORD || !this.learn(old)) return undefined;
    const again = this.print(old, length);
    const isRegular = again?.length === length && kernel.commonStart(old.start, again.start, length) === length;
    return isRegular ? this.print(compact, length + 4 * (compact.end - compact.start)) : undefined;
  }

  /** Takes the margins from the white space before the first child and after the last. */
  private learn({ start, end }: Range): boolean {
    const { margin } = this;
    let [child, lastEnd] = [start + 1, end - 1];
    while (bytes[child] <= Ascii.Space) child++;
    while (bytes[lastEnd - 1] <= Ascii.Space) lastEnd--;
    this.breakLength = end - 1 - lastEnd;
    this.step = child - (start + 1) - this.breakLength;
    margin.clear().copy(lastEnd, end - 1);
    if (this.breakLength === 0 && this.step === 0) return true;
    if (this.step <= 0 || kernel.findLineEnd(lastEnd, end) >= end) return false;
    margin.repeat(bytes[child - 1], MOST_LEVELS * this.step);
    return true;
  }

  private print({ start, end }: Range, size: number): Builder | undefined {
    const { margin, printed } = this;
    // The kernel wants room for the rest of the input and a margin at each step.
    const room = size + (end - start) + margin.length + 1;
    printed.clear().reserve(room);
    const { start: target } = printed;
    const written = kernel.indent(
      start,
      end,
      target,
      target + room,
      margin.start,
      margin.end,
      this.breakLength,
      this.step,
    );
    return written === 0 ? undefined : printed.truncate(written - target);
  }
}
