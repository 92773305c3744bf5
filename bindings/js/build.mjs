/** Builds the package into `dist`, and the playground into `playground.html`. With `--open`, it shows that. */

import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const TARGET = "wasm32-unknown-unknown";
/** As much as a program's main thread has. */
const STACK_BYTES = 8 << 20;
// Its own folder, since another Rust than the usual one may build it.
const folder = resolve(process.env.CARGO_TARGET_DIR ?? "../../target", "js");

/** @param {string} file */
const read = (file) => readFileSync(file, "utf8");

function compileRust() {
  const path = [process.env.WASM_RUST, process.env.PATH].filter(Boolean).join(delimiter);
  const env = { ...process.env, PATH: path, CARGO_TARGET_DIR: folder };
  const library = execFileSync("rustc", ["--print", "target-libdir", "--target", TARGET], { env, encoding: "utf8" });
  if (!existsSync(library.trim())) {
    console.error(`Run \`rustup target add ${TARGET}\`, or set WASM_RUST to the bin folder of a Rust that has it.`);
    process.exit(1);
  }
  /** @param {string} words @param {string[]} rest */
  const cargo = (words, ...rest) =>
    execFileSync("cargo", [...words.split(" "), ...rest], { env, stdio: ["ignore", 2, 2] });
  cargo(
    `rustc --locked --package elkweri-js --profile wasm --target ${TARGET} -- -Clink-arg=-zstack-size=${STACK_BYTES}`,
  );
  cargo("run --locked --package elkweri-js-glue", join(folder, TARGET, "wasm", "elkweri_js.wasm"), folder);
}

/** The module is inside the script, so that neither a bundler nor a browser has a second file to find. */
function embedModule() {
  const script = `const BASE64 = "${readFileSync(join(folder, "core_bg.wasm"), "base64")}";
function decoded() {
  if (typeof globalThis.Buffer === "function") return globalThis.Buffer.from(BASE64, "base64");
  const text = atob(BASE64), bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return bytes;
}
let compiled;
${read("src/utf8.js")}
exports.encoded = (text) => new TextEncoder().encode(text);
exports.start = function () {
${read(join(folder, "core.js"))}
  wasm_bindgen.initSync({ module: (compiled ??= new WebAssembly.Module(decoded())) });
  return wasm_bindgen;
};
`;
  writeFileSync("src/native.js", script);
}

function buildPackage() {
  rmSync("dist", { recursive: true, force: true });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: ["ignore", 2, 2] });
  copyFileSync("src/native.js", "dist/native.js");
  copyFileSync("../../LICENSE", "dist/LICENSE");
  if (process.env.LICENCES) copyFileSync(process.env.LICENCES, "dist/THIRD-PARTY-LICENSES");
  buildSync({ entryPoints: ["src/index.ts"], bundle: true, format: "esm", outfile: "dist/browser.mjs" });
}

function buildPlayground() {
  const options = {
    bundle: true,
    minify: true,
    write: /** @type {const} */ (false),
    loader: { ".html": /** @type {const} */ ("text") },
  };
  const script = buildSync({ entryPoints: ["playground/main.ts"], ...options }).outputFiles[0].text;
  /** @type {Record<string, string>} */
  const parts = {
    HASH: createHash("sha256").update(script).digest("base64"),
    "<!-- STYLE -->": `<style>${read("playground/style.css")}</style>`,
    "<!-- SCRIPT -->": `<script>${script}</script>`,
  };
  const blanks = new RegExp(Object.keys(parts).join("|"), "g");
  writeFileSync(
    "playground.html",
    read("playground/index.html").replace(blanks, (blank) => parts[blank]),
  );
}

compileRust();
embedModule();
buildPackage();
buildPlayground();

if (process.argv.includes("--open")) {
  const address = pathToFileURL("playground.html").href;
  console.log(`The playground is ${address}`);
  const opener = process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer" : "xdg-open";
  // Without an opener, the address above is enough.
  spawn(opener, [address], { detached: true, stdio: "ignore" })
    .on("error", () => undefined)
    .unref();
}
