// Push or pull. Pulling goes through the wanted rows and looks their columns up in x; pushing goes through the entries of
// x and spreads their columns over the result. Every choice follows from counts, so a program repeats it on every run.
import { MatrixCache } from "../../executor/cache.js";
import { current } from "../../executor/current.js";
import type { Mask, ProductCosts } from "../../executor/engine.js";
import { sequence } from "../../formats/allocate.js";
import { shapeOf, transposeOf, type Compressed, type MatrixData } from "../../formats/compressed.js";
import { isRemote } from "../../formats/lazy-array.js";
import type { LazyVector } from "../../formats/lazy-vector.js";
import { isSparse, type Sparse } from "../../formats/vector-data.js";
import type { VectorStore } from "../../formats/vector-store.js";
import type { Binary, Ring } from "../../semiring/resolve.js";
import { readyRowsOf } from "../transpose.js";

// Costs on the host, in entries that a pull reads.
const PUSHED_ENTRY = 3;
/** A pull that reads whole rows, and no values of the matrix, is the fastest kind. */
const PUSHED_PATTERN_ENTRY = 7;
const PUSHED_COLUMN = 20;
const SCANNED_POSITION = 1 / 4;
const TRANSPOSED_ENTRY = 4;

const SAMPLES = 509;
const LONG_COLUMN = 64;
const STOPS_EARLY: readonly Binary["name"][] = ["any", "lor", "land"];

/** For each matrix, what its products would have saved so far if its transpose had been there. */
const missedSavings = new MatrixCache<number>();

export interface Direction {
  readonly push: boolean;
  /** About how many entries and rows the product will visit. */
  readonly work: number;
}

/** `isHeld` tells that an engine holds x or the mask. */
export function chooseDirection(
  m: MatrixData,
  x: Sparse | LazyVector,
  mask: Mask<VectorStore> | undefined,
  ring: Ring,
  isHeld = false,
): Direction {
  const [nrows, ncols] = shapeOf(m);
  const nnz = m.stored.idx.length;
  const columns = readyRowsOf(transposeOf(m));
  const pushed = columns === undefined || x.nvals === ncols ? (x.nvals * nnz) / ncols : entriesUnder(x, columns);

  const wanted = mask === undefined ? nrows : mask.complement ? nrows - mask.of.nvals : mask.of.nvals;
  const rows = readyRowsOf(m);
  const costs = current().productCosts;
  const saving =
    costs !== undefined && (isHeld || pushed >= costs.leastWork)
      ? savingOnEngine(costs, pushed, (wanted * nnz) / nrows, [nrows, ncols])
      : savingOnHost(m, x, mask, ring, pushed, wanted);

  let push = saving > 0;
  if ((push ? columns : rows) === undefined) {
    // Transpose once that would have paid for itself: never more than twice the cost of the best choice in hindsight.
    const missed = missedSavings.keep(m.stored, (missedSavings.peek(m.stored) ?? 0) + Math.abs(saving));
    if (missed < nnz || missedSavings.peek(m.stored) === undefined) push = !push;
  }
  return { push, work: push ? pushed + x.nvals : nrows + nnz };
}

// Each gives what pushing saves over pulling, in entries that could be transposed meanwhile.

function savingOnEngine(costs: ProductCosts, pushed: number, pulled: number, [nrows, ncols]: number[]): number {
  const pullCost = costs.pulledEntry * pulled + costs.exchangedValue * ncols;
  const pushCost =
    costs.pushedEntry * pushed + costs.clearedRow * nrows + costs.exchangedValue * Math.min(pushed, nrows);
  return (pullCost - pushCost) / costs.transposedEntry;
}

function savingOnHost(
  m: MatrixData,
  x: Sparse | LazyVector,
  mask: Mask<VectorStore> | undefined,
  ring: Ring,
  pushed: number,
  wanted: number,
): number {
  const [nrows, ncols] = shapeOf(m);
  const nnz = m.stored.idx.length;
  const scanning = SCANNED_POSITION * (nrows + ncols);
  const stopsEarly = STOPS_EARLY.includes(ring.add.name);
  const pushedEntry = !stopsEarly && ring.multiply.left === undefined ? PUSHED_PATTERN_ENTRY : PUSHED_ENTRY;
  // Each column starts with cache misses, until there are so many that they lie side by side.
  const pushCost = pushedEntry * pushed + PUSHED_COLUMN * Math.min(x.nvals, ncols / 10);
  // With an early exit, a row is read only until it meets an entry of x.
  const longest = stopsEarly ? nnz / (pushed + 1) : Infinity;
  const rows = mask?.structural && pushCost > Math.max(scanning, 100 * SAMPLES) ? readyRowsOf(m) : undefined;
  const pullCost =
    scanning + (mask && rows ? costOfWanted(rows, mask, longest) : wanted * (1 + Math.min(nnz / nrows, longest)));
  return (pullCost - pushCost) / TRANSPOSED_ENTRY;
}

/** What pulling the wanted rows costs, from an even sample. Late in a search, those that are left are mostly empty. */
function costOfWanted({ ptr, nrows }: Compressed, mask: Mask<VectorStore>, longest: number): number {
  const samples = sequence(Math.min(SAMPLES, nrows), 0, nrows / Math.min(SAMPLES, nrows));
  const { present } = mask.of.lookUp(samples);
  let cost = 0;
  samples.forEach((row, k) => {
    if ((present?.[k] === 0) === mask.complement) cost += 1 + Math.min(ptr[row + 1] - ptr[row], longest);
  });
  return (cost * nrows) / samples.length;
}

/** The entries in the columns where `x` has one. */
function entriesUnder(x: Sparse | LazyVector, columns: Compressed): number {
  const estimate = sampleEntriesUnder(x, columns, Math.min(32 + x.nvals / 256, SAMPLES));
  // One hub in a small sample can make it many times too high. Beside such long columns, a closer look costs little.
  const suspect = isSparse(x) && estimate > LONG_COLUMN * x.nvals;
  return suspect ? sampleEntriesUnder(x, columns, 8 * SAMPLES) : estimate;
}

function sampleEntriesUnder(x: Sparse | LazyVector, { ptr }: Compressed, samples: number): number {
  const { present } = x;
  const indices = isSparse(x) ? x.indices : undefined;
  // A bitmap on an engine is not downloaded for an estimate.
  if (present !== undefined && isRemote(present)) return (x.nvals * ptr[x.size]) / x.size;
  const length = indices?.length ?? x.size;
  const stride = Math.ceil(x.nvals / samples) | 1; // odd, so as not to fall in step with a power-of-two grid
  let [entries, sampled] = [0, 0];
  for (let k = 0; k < length; k += stride) {
    if (present?.[k] === 0) continue;
    const j = indices === undefined ? k : indices[k];
    entries += ptr[j + 1] - ptr[j];
    sampled++;
  }
  return x.nvals * (sampled === 0 ? ptr[x.size] / x.size : entries / sampled);
}
