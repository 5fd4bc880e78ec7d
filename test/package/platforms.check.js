// The tarball of a release, which has an addon for each platform, and what an install makes of it.
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addonFolder } from "../../scripts/addons.mjs";
import { excessNeeds } from "../../scripts/prebuilt.mjs";
import { packWith } from "../../scripts/tarball.mjs";
import { projectWith, removeScratch, run, scratch, without } from "./sandbox.js";

const bare = without(/^(nvcc|mpi.*|cmake|make|cc|.*(\+\+|gcc|clang).*)$/);
const HERE = basename(addonFolder);

/** This machine's addons, as if they were those of another platform. */
function addonsFor(platform) {
  const folder = join(scratch, platform);
  cpSync(addonFolder, folder, { recursive: true });
  return folder;
}

let tarball, project, installed;
beforeAll(() => {
  tarball = packWith([addonFolder, addonsFor("other-x64")], scratch);
  project = projectWith(bare, "--ignore-scripts", tarball);
  installed = join(project, "node_modules", "msrep");
});
afterAll(removeScratch);

const engineWith = (env) => run(project, { ...bare, ...env }, "node", "-p", "require('msrep').executor.current().kind");
const rebuild = (env) => run(project, { ...bare, ...env }, "npm", "rebuild", "--foreground-scripts", "msrep").stderr;
const note = (name, platform = HERE) => readFileSync(join(installed, "addons", platform, `${name}.missing`), "utf8");

test("a release has the CPU addon of each platform and no other, and runs on that of this one", () => {
  expect(
    run(scratch, bare, "tar", "-tzf", tarball)
      .stdout.match(/(?<=package\/addons\/).*/g)
      .sort(),
  ).toEqual([HERE, "other-x64"].flatMap((platform) => [`${platform}/cpu.node`, `${platform}/cpu.sha256`]));
  expect(engineWith({})).toEqual({ stdout: "cpu\n", stderr: "" });
});

test("an addon of other sources is not packed", () => {
  const stale = addonsFor("stale-x64");
  appendFileSync(join(stale, "cpu.sha256"), "0");
  expect(() => packWith([stale], scratch)).toThrow(/stale-x64 holds no CPU addon that was built from these sources/);
});

test("what an old or bare machine lacks is found in an addon's headers", () => {
  const elf = `  NEEDED  libm.so.6\n  NEEDED  libstdc++.so.6\n  NEEDED  ld-linux-x86-64.so.2\n  RPATH  /opt/lib
    0x09691a75 0x00 02 GLIBC_2.2.5\n    0x06969197 0x00 03 GLIBC_2.17\n    0x069691b4 0x00 04 GLIBC_2.34`;
  expect(excessNeeds("linux-x64", elf)).toEqual(["libstdc++.so.6", "GLIBC_2.34", "/opt/lib"]);
  expect(excessNeeds("win32-x64", "DLL Name: KERNEL32.dll\nDLL Name: node.exe")).toEqual(["node.exe"]);
});

test("the manual is installed, with every page and picture that the README leads to", () => {
  const pages = new Set([join(installed, "README.md")]);
  for (const page of pages)
    for (const [, link] of readFileSync(page, "utf8").matchAll(/\]\(([\w./-]+\.(?:md|svg|png))[#)]/g))
      pages.add(join(dirname(page), link));
  expect(pages).toContain(join(installed, "docs", "deploying.md"));
});

test("a Node that runs on musl neither loads nor removes the addon for glibc", () => {
  const LD_PRELOAD = join(scratch, "ld-musl-x86_64.so.1");
  run(scratch, process.env, "c++", "-shared", "-xc++", "/dev/null", "-o", LD_PRELOAD);
  rebuild({ LD_PRELOAD });
  expect(note("cpu", `${HERE}-musl`)).toMatch(/CMake was not found/);
  expect(engineWith({ LD_PRELOAD })).toEqual({ stdout: "js\n", stderr: expect.stringMatching(/CMake was not found/) });
  expect(engineWith({}).stdout).toBe("cpu\n");
});

describe("MSREP_COMPILE, where all tools are found", () => {
  const tools = join(scratch, "tools");
  const PATH = tools + delimiter + bare.PATH;
  beforeAll(() => {
    mkdirSync(tools);
    for (const name of ["nvcc", "mpicxx", "cmake", "c++"])
      writeFileSync(join(tools, name), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  });

  test.each([
    [undefined, ["cuda", "mpi"]],
    ["", ["cuda", "mpi"]],
    ["cpu, MPI", ["mpi"]],
    ["cpu", []],
    ["none", []],
  ])("%j compiles %j, and keeps the prebuilt addon", (MSREP_COMPILE, compiled) => {
    expect(rebuild({ PATH, MSREP_COMPILE }).match(/(?<=compiling the )\w+/g) ?? []).toEqual(compiled);
    expect(note("cuda")).toMatch(
      compiled.includes("cuda") ? "it did not compile" : `MSREP_COMPILE was "${MSREP_COMPILE}"`,
    );
    expect(existsSync(join(installed, "addons", HERE, "cpu.node"))).toBe(true);
  });

  test("a word that it does not know is reported", () =>
    expect(rebuild({ PATH, MSREP_COMPILE: "gpu" })).toMatch(/takes "none" or a list of cpu, cuda, mpi, but has "gpu"/));
});
