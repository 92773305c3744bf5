// Jest's jsdom has neither of these, but it has Node's `Buffer`. The build puts this before the module's glue.

/* exported TextDecoder, TextEncoder */
/* eslint-disable no-unused-vars */

const TextDecoder =
  globalThis.TextDecoder ??
  class {
    decode(/** @type {Uint8Array} */ bytes = new Uint8Array()) {
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
    }
  };
const TextEncoder =
  globalThis.TextEncoder ??
  class {
    encode(/** @type {string} */ text) {
      return Uint8Array.from(Buffer.from(text));
    }
  };
