// What the build compiles first and then embeds in the bundle, or puts beside it.

export const kernelBinary: Uint8Array<ArrayBuffer>;
/** The reference zstd decoder, as WebAssembly. */
export declare function zstdBinary(): Uint8Array<ArrayBuffer>;
