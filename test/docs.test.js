// The `ts` blocks of a page are one program. It must compile, and print the page's `text` blocks.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "../scripts/files.mjs";

const MANUAL = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md") && name !== "public-api.md");
const PAGES = ["README.md", ...MANUAL.map((name) => `docs/${name}`)];
const OPTIONS = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: ["node"] };

const read = (page) => readFileSync(join(root, page), "utf8");

function blocksOf(page, language) {
  const blocks = read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"));
  return Array.from(blocks, ([, text]) => text).join("");
}

describe("the examples", () => {
  const pages = PAGES.filter((page) => blocksOf(page, "ts") !== "");
  // Inside the package, so that "msrep" is found.
  const folderOf = (page) => join(root, "build", "examples", page);
  const sourceOf = (page) => join(folderOf(page), "page.mts");
  let program;

  beforeAll(() => {
    for (const page of pages) {
      rmSync(folderOf(page), { recursive: true, force: true });
      mkdirSync(folderOf(page), { recursive: true });
      writeFileSync(sourceOf(page), blocksOf(page, "ts"));
    }
    program = ts.createProgram(pages.map(sourceOf), OPTIONS);
  }, 60_000);

  test.each(pages)("of %s", (page) => {
    const source = program.getSourceFile(sourceOf(page));
    const errors = ts
      .getPreEmitDiagnostics(program, source)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
    expect(errors).toEqual([]);
    program.emit(source);
    const options = { cwd: folderOf(page), env: { ...process.env, FORCE_COLOR: "0" }, encoding: "utf8" };
    expect(execFileSync(process.execPath, ["page.mjs"], options)).toBe(blocksOf(page, "text"));
  });
});

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  return Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test("every link leads to a file, and to a heading in it", () => {
  const broken = [];
  for (const page of [...PAGES, "CONTRIBUTING.md"])
    for (const [link, path, anchor] of read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const target = path === "" ? page : join(dirname(page), path);
      if (!existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor)))
        broken.push(`${page}: ${link}`);
    }
  expect(broken).toEqual([]);
});
