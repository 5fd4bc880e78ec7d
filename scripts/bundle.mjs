// Node spends more time on finding and linking a hundred small modules than on their code, so those that an entry point
// imports are joined into one. Each keeps its path, as a file that re-exports its names.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build } from "rolldown";
import { filesUnder, root } from "./files.mjs";

const dist = join(root, "dist");

/** A module goes into the first of these that imports it. What is imported later, on demand, stays apart. */
const CHUNKS = { core: "index.js", algorithms: "algorithms/index.js", io: "io/index.js" };
const FOLDERS = ["core", "ops", "executor", "formats", "semiring", "support", "algorithms", "io"];

/** `path`, and all of ours that importing it loads. */
function loadedBy(path) {
  const found = new Set([path]);
  for (const each of found)
    for (const [, specifier] of readFileSync(each, "utf8").matchAll(/^(?:import|export) .* from "(\..*)";$/gm))
      found.add(join(dirname(each), specifier));
  return found;
}

/** A user's bundler renames classes, and these have their names printed. */
const PRINTED = ["Matrix", "Vector", "CSR", "CSC", "COO", "PCSR", "PCSC", "PCOO"];

function keepNames() {
  const heading = new RegExp(`\\bclass (${PRINTED.join("|")})(?: extends \\w+)? \\{$`, "gm");
  const unseen = new Set(PRINTED);
  return {
    name: "keep-names",
    transform: (code) =>
      code.replace(heading, (start, name) => {
        unseen.delete(name);
        return `${start} static name = "${name}";`;
      }),
    generateBundle() {
      if (unseen.size > 0) throw new Error(`found no class to name for ${[...unseen].join(", ")}`);
    },
  };
}

export async function bundleCore() {
  const modules = FOLDERS.flatMap((folder) => filesUnder(join("dist", folder)));
  // The first entry decides the order in which modules that import one another run.
  const entries = [join(dist, "index.js"), ...modules.filter((path) => /(?<!\.browser)\.js$/.test(path))];
  const groups = Object.entries(CHUNKS).map(([name, entry]) => {
    const members = loadedBy(join(dist, entry));
    return { name, test: (id) => members.has(id) };
  });
  await build({
    input: Object.fromEntries(entries.map((path) => [relative(dist, path).slice(0, -".js".length), path])),
    platform: "neutral",
    external: /^[\w@#][^:]*$/,
    plugins: [keepNames()],
    treeshake: false,
    output: {
      dir: dist,
      chunkFileNames: "bundle/[name].js",
      codeSplitting: { groups },
      // Kernels are copied from their source text, which must stay as it was written.
      minify: false,
      // The declarations have them, and Node would only spend time on skipping them.
      comments: false,
      minifyInternalExports: false,
    },
  });
}

/**
 * Importing "#loader" costs Node a sixth of what all of msrep does, and only bundlers need to see that import. So Node gets
 * a copy of the core that requires it on first use, and package.json's "#core" chooses between the two.
 */
export function copyCoreForNode() {
  const core = join(dist, "bundle", "core.js");
  const required = 'process.getBuiltinModule("node:module").createRequire(import.meta.url)("../support/loader.cjs")';
  const lazily = `const loader = new Proxy({}, { get: (_, name) => ${required}[name] });`;
  const [original, loaderImport] = [readFileSync(core, "utf8"), 'import loader from "#loader";'];
  if (!original.includes(loaderImport)) throw new Error(`${core} lacks ${loaderImport}`);
  writeFileSync(join(dist, "bundle", "core.node.js"), original.replace(loaderImport, lazily));
  for (const path of filesUnder("dist").filter((each) => each.endsWith(".js"))) {
    const code = readFileSync(path, "utf8").replace(/"(\.[./\w]*core\.js)";$/gm, (same, specifier) =>
      join(dirname(path), specifier) === core ? '"#core";' : same,
    );
    // Node would load both copies, and have each class twice.
    if (/\/core\.js["']/.test(code)) throw new Error(`${path} imports the core by its path`);
    writeFileSync(path, code);
  }
}
