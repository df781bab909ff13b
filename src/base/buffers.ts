// What V8 does with buffers that are transferred.

let closedPort: MessagePort | undefined;

/** Frees a buffer at once, where the garbage collector would let dozens pile up. Sending it to a closed port does that. */
export function discard(buffer: ArrayBuffer): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(null, [buffer]);
}

/**
 * The first time that a buffer leaves a thread, V8 discards all optimised code there that reads a typed array. Sending
 * one away before there is any such code spares compiling it twice.
 */
export function expectTransfers(): void {
  const buffer = new ArrayBuffer(1);
  structuredClone(buffer, { transfer: [buffer] });
}
