// Builds all that the page needs into dist/. Run it in book/page, with the wheels in fetched/.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { archived } from "../runtime/archive.js";
import "./errors.js";
import { licences } from "./licences.js";
import { pythonFiles, writeChunks } from "./runtime.js";

const OUT = "dist/static/page";
const WEB = "../../alloclib/views/web";

// The library's scripts are joined as JupyterLab joins them.
const library = {
  name: "library",
  setup(bundler) {
    const scripts = ["stage.js", "live.js"].map((name) => readFileSync(`${WEB}/${name}`, "utf8"));
    bundler.onResolve({ filter: /^alloclib$/ }, ({ path }) => ({ path, namespace: "library" }));
    bundler.onLoad({ filter: /./, namespace: "library" }, () => ({ contents: `${scripts.join("")}export { repaint };` }));
  },
};

async function moduleText(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    external: ["node:*", "ws"], // which are imported only under Node
    define: { "import.meta.url": '"file:///runtime/"' },
    logLevel: "error",
  });
  return outputFiles[0].text;
}

rmSync("dist", { recursive: true, force: true });
mkdirSync(OUT, { recursive: true });

const { files, wheelLicences } = await pythonFiles("fetched/wheels");
files.set("engine.js", Buffer.from(await moduleText("runtime/engine.js")));
// These two are for probe.js.
writeFileSync("dist/archive", Buffer.concat(archived(files)));
writeFileSync("dist/python_stdlib.zip", files.get("python_stdlib.zip"));
const { names, bytes } = writeChunks(files, OUT);

await build({
  entryPoints: { page: "page.js", editor: "cells/editor.js" },
  outdir: OUT,
  bundle: true,
  minify: true,
  plugins: [library],
  define: {
    CHUNKS: JSON.stringify(names),
    MEGABYTES: String(Math.ceil(bytes / 1e6)),
    WORKER: JSON.stringify(await moduleText("runtime/worker.js")),
  },
  logLevel: "error",
});
writeFileSync(`${OUT}/licences.txt`, licences(wheelLicences));
