// What the build compiles first and then embeds in the bundle.

export const kernelBinary: Uint8Array<ArrayBuffer>;
