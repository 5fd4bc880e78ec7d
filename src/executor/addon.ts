// Loading a native addon, and saying why when that fails.
import loader from "#loader";
import { allocateOffHeap } from "../formats/allocate.js";
import type { DType, Values } from "../semiring/dtype.js";
import type { Ring } from "../semiring/resolve.js";
import { fs, isNode } from "../support/node.js";
import { readOrEmpty } from "./machine.js";

/** What every addon exports; see native/common/binding.h. */
export interface Addon {
  /** The allocator is given a position in this list, which is cheaper to pass than a name. */
  readonly dtypes: readonly DType[];
  /** As in `"plus.times.float64"`. Kernels take a position in this list. */
  readonly semirings: readonly string[];
  /** The instructions that programs may use; see program.ts. */
  readonly opcodes: readonly string[];
  setAllocator(allocate: (dtype: number, length: number) => Values): void;
}

export type Loaded<A> = { addon: A; reason?: undefined } | { addon?: undefined; reason: string };

/** The folder of the package; `undefined` if this code has been bundled into another program. */
export function packageFolder(): string | undefined {
  if (loader.folder === undefined) return undefined;
  const folder = process.getBuiltinModule("node:path").resolve(loader.folder, "../..");
  try {
    const { name } = JSON.parse(fs().readFileSync(`${folder}/package.json`, "utf8")) as { name?: unknown };
    return name === "msrep" ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** Where scripts/addons.mjs puts its results. The sanitizer builds point `MSREP_ADDONS` elsewhere. */
function addonFolder(): string | undefined {
  if (process.env.MSREP_ADDONS) return process.env.MSREP_ADDONS;
  const folder = packageFolder();
  const isMusl = process.platform === "linux" && readOrEmpty("/proc/self/maps").includes("/ld-musl-");
  return folder && `${folder}/addons/${process.platform}-${process.arch}${isMusl ? "-musl" : ""}`;
}

/** `howToBuild`, unless building an addon would not help. Neither ends in a full stop. */
export function addonCure(howToBuild: string): string {
  if (!isNode) return "Run this in Node";
  if (addonFolder() !== undefined) return howToBuild;
  return "To keep the native engines, mark msrep as external (esbuild: --external:msrep) and install it beside the bundle";
}

export function loadAddon<A extends Addon>(name: string): Loaded<A> {
  if (!isNode) return { reason: "a browser has no native addons" };
  const folder = addonFolder();
  if (folder === undefined) return { reason: "a bundler has copied msrep without its native addons" };
  const [path, note] = ["node", "missing"].map((ending) =>
    process.getBuiltinModule("node:path").resolve(folder, `${name}.${ending}`),
  );
  if (!fs().existsSync(path))
    return {
      reason: fs().existsSync(note) ? fs().readFileSync(note, "utf8").trim() : `the ${name} addon has not been built`,
    };
  try {
    const addon = process.getBuiltinModule("node:module").createRequire(path)(path) as A;
    const { dtypes } = addon;
    addon.setAllocator((dtype, length) => allocateOffHeap(dtypes[dtype], length));
    return { addon };
  } catch (error) {
    return { reason: `the ${name} addon does not load (${(error as Error).message.split("\n")[0]})` };
  }
}

/** Finds the addon's number for a semiring; `undefined` when it has no kernels for it. */
export function semiringFinder(addon: Addon): (ring: Ring) => number | undefined {
  const byAdd = new Map<string, Map<string, number>>();
  addon.semirings.forEach((name, id) => {
    const [add, multiply, stored] = name.split(".");
    const dtype = stored === "uint8" ? "bool" : stored;
    const byMultiply = byAdd.get(`${add}.${dtype}`) ?? new Map<string, number>();
    byAdd.set(`${add}.${dtype}`, byMultiply.set(`${multiply}.${dtype}`, id));
  });
  return ({ add, multiply }) => byAdd.get(add.key)?.get(multiply.key);
}
