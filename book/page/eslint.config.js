// Run from the repository's top folder, by make lint.
import js from "@eslint/js";
import globals from "globals";

const WEB = "alloclib/views/web";

export default [
  { ignores: ["**/dist/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "max-statements-per-line": ["error", { max: 1 }] },
  },
  { files: ["book/page/packing/**"], languageOptions: { globals: globals.node } },
  // These are joined into one script, in which each sees the others' names.
  { files: [`${WEB}/{stage,frame,flipbook}.js`], languageOptions: { sourceType: "script" } },
];
