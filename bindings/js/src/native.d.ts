/** A new instance of the WebAssembly module. `build.mjs` writes `native.js`. */
export function start(): { call(request: string, source: Uint8Array, isPlayground: boolean): string };
/** The text in UTF-8. */
export function encoded(text: string): Uint8Array;
