/** A new instance of the WebAssembly module. `build.mjs` writes `native.js`. */
export function start(): { call(request: string, source: Uint8Array, isPlayground: boolean): string };
