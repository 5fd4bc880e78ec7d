// The CPU engine: the native addon's threads.
import { tightly } from "../../formats/allocate.js";
import { hostBitmap } from "../../formats/lazy-array.js";
import { expandIso, movedValues } from "../../formats/values.js";
import { withValues, type Counted } from "../../formats/vector-data.js";
import type { Engine, Kernels } from "../engine.js";
import { isPinned, type ExecutorOptions } from "../options.js";
import type { Cpu, CpuAddon } from "./addon.js";
import { advance } from "./advance.js";
import { concat } from "./concat.js";
import { mxm, mxmMasked } from "./mxm.js";
import { mxv, pullRows } from "./mxv.js";
import { map, mapEntries, reduce, scan } from "./passes.js";

/** Below this much work, calling into the addon costs more than it saves. */
const WORTH_A_NATIVE_CALL = 200;
/** The truth table of `a && b`. */
const AND = 0b1000;

export function cpuEngine(addon: CpuAddon, threads: number, options: ExecutorOptions): Engine {
  const cpu: Cpu = { addon, threads, options, pinned: isPinned(options) };
  const counted = ({ flags }: { flags: Uint8Array }): Counted => addon.combineFlags(threads, undefined, flags, AND);
  const kernels: Required<Kernels> = {
    map: (mapping) => map(cpu, mapping),
    reduce: (request) => reduce(cpu, request),
    scan: (request) => scan(cpu, request),
    axpby({ alpha, x, beta, y, out }) {
      const values = expandIso(x, x.size);
      addon.axpby(threads, alpha, withValues(x, { dtype: x.dtype, values, iso: false }), beta, y, out);
      return out;
    },

    combineBitmaps: ({ a, b, table }) => addon.combineFlags(threads, hostBitmap(a), hostBitmap(b), table),
    listFlags: ({ flags }) => addon.flagged(threads, flags).indices,
    compress: ({ array, kept }) => addon.compress(threads, array.values, kept.flags).values,
    expand: ({ array, kept }) => addon.expand(threads, array.values, kept.flags).values,

    mxv: (product, draft) => mxv(cpu, product, draft),
    pullRows: (request) => pullRows(cpu, request),
    advance: (search, draft) => advance(cpu, search, draft),
    mxm: (product) => mxm(cpu, product),
    mxmMasked: (product) => mxmMasked(cpu, product),
    modeRows: ({ a, weights, x, rows, bias }) =>
      x.dtype === "int32" && !x.iso ? addon.modeRows(threads, a, weights, x, rows, bias) : undefined,

    unite: ({ a, b }) => addon.unite(threads, a, b),
    match: ({ a, b, complement }) => counted(addon.match(threads, a, b, complement)),
    band: ({ a, rowIds, lowest, highest, outside }) =>
      counted(addon.band(threads, a, rowIds, lowest, highest, outside)),
    recount: ({ a, flags }) => addon.recount(threads, a, flags).ptr,
    takeRows: ({ a, rows }) => addon.takeRows(threads, a, movedValues(a), rows),

    selectK: ({ a, k, by }) => addon.selectK(threads, a, movedValues(a), k, by !== "first", by === "smallest"),
    broadcast: ({ a, array, axis }) => addon.broadcast(threads, a, array.values, axis === "col").values,
    mapEntries: (request) => mapEntries(cpu, request),

    patch: ({ a, rows, cols, sets, newValues }) => addon.patch(threads, a, movedValues(a), rows, cols, sets, newValues),
    concat: (request) => concat(cpu, request),
    reshape: ({ a, width }) => addon.reshape(threads, a, a.rowIds, a.ncols, width),
    fullMatrix: ({ nrows, ncols, array }) => addon.fullMatrix(threads, nrows, ncols, movedValues(array)),
    toArray({ a, strides, fill, out }) {
      addon.toArray(threads, a, a.rowIds, a.values, ...strides, fill, out);
      return out;
    },

    sort: ({ nrows, ncols, rows, cols, array }) =>
      tightly(() => addon.build(threads, nrows, ncols, rows, cols, movedValues(array))),
    transpose: ({ a, ncols }) => addon.transpose(threads, a, movedValues(a), ncols),
    isSymmetric: (a) => addon.symmetry(threads, a, movedValues(a)).symmetric === 1,
    parseRows({ text, firstLine, row, value, out }) {
      const { entries, lines = 0 } = addon.parseRows(threads, text, firstLine, row, value, out);
      return entries === undefined ? undefined : { entries, lines };
    },
  };
  return { kind: "cpu", kernels, leastWork: cpu.pinned ? 0 : WORTH_A_NATIVE_CALL };
}
