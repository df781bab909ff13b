// What the build compiles first and then embeds in the bundle.

export const kernelBinary: Uint8Array<ArrayBuffer>;
/** The bundled source of run/worker.ts. */
export const workerSource: string;
