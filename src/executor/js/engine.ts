// The TypeScript engine: the last of every executor, and the plain one that the others are tested against.
import { listFlags } from "../../formats/vector-data.js";
import type { Engine, Kernels } from "../engine.js";
import { onHost } from "../host-product.js";
import type { ExecutorOptions } from "../options.js";
import { concat, fullMatrix, patch, reshape, toArray } from "./arrange.js";
import { combineBitmaps, compress, expand } from "./flags.js";
import { axpby, map, reduce, scan } from "./map.js";
import { modeRows } from "./mode.js";
import { mxm, mxmMasked } from "./mxm.js";
import { mxv } from "./mxv.js";
import { band, match, recount, takeRows, unite } from "./patterns.js";
import { broadcast, selectK } from "./rows.js";
import { isSymmetric, sort, transpose } from "./sort.js";

/** It declines nothing, and lacks only the steps that are shortcuts. */
export function jsEngine(options: ExecutorOptions): Engine {
  const kernels: Required<Omit<Kernels, "pullRows" | "advance" | "mapEntries" | "parseRows">> = {
    ...{ map, reduce, scan, axpby },
    ...{ combineBitmaps, listFlags, compress, expand },
    ...{ mxv: (product, draft) => mxv(onHost(product), options, draft), mxm, mxmMasked, modeRows },
    ...{ unite, match, band, recount, takeRows },
    ...{ selectK, broadcast },
    ...{ patch, concat, reshape, fullMatrix, toArray },
    ...{ sort, transpose, isSymmetric },
  };
  return { kind: "js", kernels, leastWork: 0 };
}
