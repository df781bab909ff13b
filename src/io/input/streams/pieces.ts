/** The bytes of an input as they arrive. A piece may be overwritten once the next one has been asked for. */
export type Pieces = AsyncIterableIterator<Buffer>;

/** Reads ahead until `isEnough` or the end. Gives those bytes, and all the pieces again from the start. */
export async function peek(
  pieces: Pieces,
  isEnough: (head: Buffer) => boolean,
): Promise<{ head: Buffer; all: Pieces }> {
  let head = Buffer.alloc(0);
  while (!isEnough(head)) {
    const next = await pieces.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Pieces {
    try {
      if (head.length > 0) yield head;
      yield* pieces;
    } finally {
      await pieces.return?.();
    }
  }
  return { head, all: all() };
}

/** Lets a generator sleep until an event handler has news for it. */
export class Notifier {
  private wake: (() => void) | undefined;

  readonly notify = (): void => this.wake?.();

  notified(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}

/** Keeps what an event handler is given until one taker asks for it. */
export class Inbox<Item> {
  private readonly items: Item[] = [];
  private readonly notifier = new Notifier();

  readonly add = (item: Item): void => {
    this.items.push(item);
    this.notifier.notify();
  };

  async take(): Promise<Item> {
    if (this.items.length === 0) await this.notifier.notified();
    return this.items.splice(0, 1)[0];
  }
}
