// Bundles the sources into the Python packages, which are installed without Node.
// With --check it writes nothing, and fails if a committed bundle is stale.

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const PACKAGES = join(HERE, "../client/bucketwheel");
const NOTICE = "/* Generated from browser/ by `make bundle`. Do not edit. */";

/** @type {(entryPoints: Record<string, string>, outdir: string) => Promise<Map<string, string>>} */
async function bundle(entryPoints, outdir) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: HERE,
    entryPoints,
    outdir,
    banner: { js: NOTICE, css: NOTICE },
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    lineLimit: 200,
    metafile: true,
    write: false,
  });
  const files = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const paths = Object.keys(metafile.inputs);
  const libraries = paths.flatMap(
    (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const licences = [...new Set(libraries)].sort().map((folder) => licenceOf(join(HERE, folder)));
  if (licences.length) files.set(join(outdir, "licences.txt"), licences.join("\n\n"));
  return files;
}

/** @param {string} folder */
function licenceOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} comes with no licence`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8")}`;
}

const files = [
  ...(await bundle(
    { report: "report/report.ts", tables: "report/tables.ts" },
    join(PACKAGES, "client/report/assets"),
  )),
  ...(await bundle({ page: "page/main.tsx" }, join(PACKAGES, "web/static"))),
];
for (const [path, text] of files) {
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${relative(join(HERE, ".."), path)} is stale: run \`make bundle\``);
    process.exitCode = 1;
  }
}
