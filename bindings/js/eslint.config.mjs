import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

// It runs at the top of the repository, so that it reaches the scripts that the core sends to a page.
export default defineConfig(
  { ignores: ["**/dist", "**/native.js"] },
  js.configs.recommended,
  // The compiler knows the globals.
  { rules: { "no-undef": "off" } },
  {
    files: ["**/*.ts"],
    extends: typescript.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { project: "tsconfig.all.json" } },
  },
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script" } },
);
