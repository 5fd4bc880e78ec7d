// The one boundary between what an operation means and where it runs. An operation states steps. An engine implements
// those that it has kernels for, and declines any other, which then goes to the executor's next engine.
import type { Compressed, MatrixData, Pattern, PatternAndValues } from "../formats/compressed.js";
import type { Entries } from "../formats/entries.js";
import type { Bitmap, Mapping, RemoteArray, StoredArray } from "../formats/lazy-array.js";
import type { LazyVector } from "../formats/lazy-vector.js";
import type { ValueArray } from "../formats/values.js";
import type { Counted, Dense, Sparse, VectorData } from "../formats/vector-data.js";
import type { VectorStore } from "../formats/vector-store.js";
import type { Raw, Values } from "../semiring/dtype.js";
import type { Binary, Ring } from "../semiring/resolve.js";
import type { ParsedRows, RowText } from "./plain-rows.js";
import type { Executor } from "./runner.js";
import type { EngineKind, StepDraft } from "./trace.js";

/**
 * Every step: what it is given, and what it returns. An array that is lazy may be deferred, or on any engine. The
 * engine whose array it is should take the step; any other gets at the values through `hostValues`.
 */
export interface Steps {
  // Element-wise. executor/fusion.ts turns a step and its deferred operands into one pass.
  map(mapping: Mapping): StoredArray;
  /** The sum of the entries. There is at least one, and they are not iso. */
  reduce(request: { terms: LazyVector; add: Binary }): Raw;
  /** The running sums of at least one term, each with its own term. */
  scan(request: { terms: Values; add: Binary }): Values;
  /** `out = alpha * x + beta * y`. An absent x is 0, and without `y` there is no second term. */
  axpby(request: { alpha: number; x: Dense; beta: number; y: Values | undefined; out: Values }): Values;

  // Selection.
  /** Bit `2a + b` of `table` at each position. Any byte but 0 is true, and so is a missing `a`. */
  combineBitmaps(request: { size: number; a: Bitmap | undefined; b: Bitmap; table: number }): Counted<Bitmap>;
  /** The positions of the flags that are set. */
  listFlags(kept: Counted): Uint32Array;
  /** The values at the flags that are set, side by side. */
  compress(request: { array: ValueArray; kept: Counted }): Values;
  /** The inverse of `compress`. */
  expand(request: { array: ValueArray; kept: Counted }): Values;

  // Products.
  /** The result has the add's dtype, and no entry that the mask forbids. */
  mxv(product: Product): Sparse | LazyVector;
  /**
   * The sums of some rows of `a` times a full `x`, one position a row. Values that the ring ignores are left out. It is a
   * shortcut; see ops/product/listed.ts.
   */
  pullRows(request: { ring: Ring; a: Pattern; values: Values | undefined; rows: Uint32Array; x: Values }): Dense;
  /** A whole step of a search; see ops/product/advance.ts, which takes other steps if the first engine declines this. */
  advance(search: SearchStep): Advanced;
  /** The whole product, but for the entries of `forbidden`. */
  mxm(product: MatrixProduct & { forbidden: Pattern | undefined }): PatternAndValues;
  /**
   * One value for each entry of `wanted`, and flags for those that have a term. With `byDots`, `b` is the transpose of
   * the right factor, and each value is the dot product of two rows.
   */
  mxmMasked(product: MatrixProduct & { wanted: Pattern; byDots: boolean }): { values?: Values; flags: Uint8Array };
  /** Each row's weighted mode, and flags for the rows that have one. */
  modeRows(vote: Vote): { values: Values; flags: Uint8Array };

  // Patterns, row by row. Two operands have the same stored rows.
  /** The entries of either, and flags for which operand has each. */
  unite(request: { a: Pattern; b: Pattern }): Pattern & { inA: Uint8Array; inB: Uint8Array };
  /** Flags the entries of `a` that `b` has too, or with `complement` those that it lacks. */
  match(request: { a: Pattern; b: Pattern; complement: boolean }): Counted;
  /** Flags the entries with `j - i` from `lowest` to `highest`, or with `outside` the others. */
  band(request: {
    a: Pattern;
    rowIds: Uint32Array | undefined;
    lowest: number;
    highest: number;
    outside: boolean;
  }): Counted;
  /** The row pointers of `a` without its unflagged entries. */
  recount(request: { a: Pattern; flags: Uint8Array }): Uint32Array;
  /** The stored rows `rows`, which may repeat, and which hold `nnz` entries. */
  takeRows(request: { a: Pattern & ValueArray; rows: Uint32Array; nnz: number }): PatternAndValues;

  // Values, row by row.
  /** The best `k` entries of each row, for a `k` from 1. Of equal ones the first win, and a NaN loses to every number. */
  selectK(request: { a: Pattern & ValueArray; k: number; by: "largest" | "smallest" | "first" }): PatternAndValues;
  /** For each entry, the value of `array` at its stored row or at its column. `array` is not iso. */
  broadcast(request: { a: Pattern; array: ValueArray; axis: "row" | "col" }): Values;
  /** `op` at each entry, of two operands that have its dtypes and are not iso. It is a shortcut; see ops/broadcast.ts. */
  mapEntries(request: { a: Pattern; op: Binary; operands: readonly [EntryOperand, EntryOperand] }): Values;

  // Entries in other places.
  /** A copy of `a`, which stores all its rows, after some edits. */
  patch(request: { a: Pattern & ValueArray } & Edits): PatternAndValues;
  /**
   * The blocks of a band have the same stored rows and lie side by side, and the bands lie one below the other. They have
   * `nnz` entries in all. If one is iso, all are, with its value.
   */
  concat(request: { bands: readonly (readonly Compressed[])[]; nnz: number }): PatternAndValues;
  /** The place of each entry, once the rows are laid end to end and cut into rows of `width`. */
  reshape(request: { a: Compressed; width: number }): { rows: Uint32Array; cols: Uint32Array };
  /** The pattern that has every entry, and a copy of the values. */
  fullMatrix(request: { nrows: number; ncols: number; array: ValueArray }): PatternAndValues;
  /** Writes entry (i, j) to `out[i * strides[0] + j * strides[1]]`, and the one value of `fill` everywhere else. */
  toArray(request: { a: Compressed; strides: [number, number]; fill: Values | undefined; out: Values }): Values;

  // Conversions.
  /** Coordinates in CSR order. Repeats stay, in the order given, and are counted. */
  sort(triples: Triples): PatternAndValues & { repeats: number };
  transpose(request: { a: Pattern & ValueArray; ncols: number }): PatternAndValues;
  /** Whether a square matrix equals its transpose, to the bit. */
  isSymmetric(a: Pattern & ValueArray): boolean;
  /** A block of a text file, if all of it is plain rows of numbers. Only native engines have this. */
  parseRows(request: RowText): ParsedRows;
}

export type Request<Step extends keyof Steps> = Parameters<Steps[Step]>[0];
export type Result<Step extends keyof Steps> = ReturnType<Steps[Step]>;

/** A kernel declines by returning `undefined`. `draft` is given only while tracing. */
export type Kernels = {
  readonly [Step in keyof Steps]?: (request: Request<Step>, draft: StepDraft | undefined) => Result<Step> | undefined;
};

/** @internal */
export interface Engine {
  readonly kind: EngineKind;
  readonly kernels: Kernels;
  /** It is not asked for a step of less work than this, which is counted in entries. */
  readonly leastWork: number;
  /** Set for an engine that spans several processes. */
  readonly collectives?: Collectives;
  /** What tells its devices apart between processes. */
  readonly deviceIds?: readonly string[];
  /** Set for an engine on which pushing and pulling do not cost what they do on the host. */
  readonly productCosts?: ProductCosts;
  /** Whether an array is in its own memory. Operations then keep to the steps that leave it there. */
  holds?(array: RemoteArray): boolean;
  /** Frees what it holds outside the JavaScript heap. It gets no step afterwards. */
  dispose?(): void;
}

/** The costs by which a product's direction is chosen, in any one unit. */
export interface ProductCosts {
  /** The engine leaves a product of fewer entries to the host, unless it holds an operand. */
  readonly leastWork: number;
  readonly pushedEntry: number;
  readonly pulledEntry: number;
  /** A push clears a whole result first. */
  readonly clearedRow: number;
  /** Between its devices: a pull gathers all of x, and a push sends only the sums that it has made. */
  readonly exchangedValue: number;
  readonly transposedEntry: number;
}

/** A position is marked where `of` has an entry that is true, or with `structural` any entry. */
export interface Mask<C> {
  readonly of: C;
  readonly structural: boolean;
  /** Lets the unmarked positions through, not the marked ones. */
  readonly complement: boolean;
}

/** Row i is wanted where `flags[i]` is 1, or with `complement` where it is 0. */
export interface RowMask<Flags = Bitmap> {
  readonly flags: Flags;
  readonly complement: boolean;
}

/**
 * `y<mask> = matrix add.multiply x`, after the operation has dealt with orientation, casts and hypersparse matrices.
 * The multiply takes the matrix's value first. A matrix with only one value is iso.
 */
export interface Product {
  readonly ring: Ring;
  readonly matrix: Entries;
  /**
   * The key under which an engine may cache copies or layouts of `matrix`, for as long as that object lives.
   * `undefined` for the caller's own arrays, which may change, and when caching is off.
   */
  readonly cacheKey: object | undefined;
  /** Dense for a partitioned product. Sparse for a push from a small frontier, where the matrix is always `"csc"`. */
  readonly x: Sparse | LazyVector;
  /** Its flags may change after the call. */
  readonly mask: RowMask | undefined;
  /** The result is read on the host at once, and x may be the caller's own array, so an engine keeps neither. */
  readonly isForHost?: boolean;
}

/**
 * `a` has a column for each row of `b`. The multiply takes the value of `b` first. Values that it ignores are left out,
 * and an operand with only one value is iso.
 */
export interface MatrixProduct {
  readonly ring: Ring;
  readonly a: Pattern;
  readonly aValues: Values | undefined;
  readonly b: Pattern;
  readonly bValues: Values | undefined;
  readonly ncols: number;
}

/** `matrix` times `frontier`, folded into `state`. The operands and the state have the dtypes that `ring` takes and gives. */
export interface SearchStep extends Pick<Product, "ring" | "matrix" | "cacheKey"> {
  /** Sparse for a push, where the matrix is `"csc"`. A pull is asked for only when every sum is `constant`. */
  readonly frontier: VectorData;
  readonly constant: ValueArray | undefined;
  readonly state: VectorStore;
  /** Whether the ring's add joins a sum to the state's entry. Otherwise that entry stays. */
  readonly accumulates: boolean;
  readonly window: number;
  readonly parents: VectorStore | undefined;
}

export interface Advanced {
  readonly state: VectorStore;
  readonly frontier: VectorStore;
  readonly parents: VectorStore | undefined;
}

/**
 * Edit e removes the entry at `rows[e]` and `cols[e]`, if there is one, and where `sets[e]` is 1 puts `newValues[e]`
 * there. They are sorted by row and column. An iso matrix stays so, and needs no new values.
 */
export interface Edits {
  readonly rows: Uint32Array;
  readonly cols: Uint32Array;
  readonly sets: Uint8Array;
  readonly newValues: Values;
}

/** A value for each entry of a matrix, for each of its rows, or for each of its columns. */
export interface EntryOperand {
  readonly array: ValueArray;
  readonly axis: "entry" | "row" | "col";
}

/** The entries of each row of `a` vote for the values of `x` at their columns. */
export interface Vote {
  readonly a: Pattern;
  /** A lone weight is that of all entries. */
  readonly weights: Float64Array;
  readonly x: Dense;
  /** Only these rows vote, and the result has a position for each. */
  readonly rows: Uint32Array | undefined;
  /** `bias[value]`, if there is one, is added to the value's total. */
  readonly bias: Float64Array | undefined;
}

/** Entries as coordinates, in any order. */
export interface Triples {
  readonly nrows: number;
  readonly ncols: number;
  readonly rows: Uint32Array;
  readonly cols: Uint32Array;
  readonly array: ValueArray;
}

/** `m` times `x`, where `mask` allows, in one process. */
export type LocalProduct = (
  op: string,
  m: MatrixData,
  x: VectorStore,
  ring: Ring,
  mask: Mask<VectorStore> | undefined,
) => VectorStore;

/** The arguments of a collective call by their names, for the processes to compare. */
export type Arguments = Readonly<Record<string, unknown>>;

/** A product that all processes take together. */
export interface SharedProduct {
  readonly op: string;
  readonly m: MatrixData;
  readonly x: VectorStore;
  readonly ring: Ring;
  readonly mask: Mask<VectorStore> | undefined;
  /** How the caller will write the result, which all must do alike. */
  readonly rule: { readonly mask: Mask<VectorStore> | undefined; into: unknown; accum: unknown; replace: boolean };
}

/** Entries as a reader has found them, with the line of each if an error may have to name it. */
export interface SourceEntries extends Triples {
  readonly lines?: Uint32Array | undefined;
}

/** What one process brings to a distributed matrix. */
export interface OwnEntries {
  readonly entries: SourceEntries;
  /** May free them. */
  readonly onSent: () => void;
  /** Builds the process's share from the entries that have come to it, which are those of the transpose. */
  readonly buildTranspose: (entries: SourceEntries) => MatrixData;
}

/** The steps that all processes of a job take together. Each does its own share by the function that it is given. */
export interface Collectives {
  readonly rank: number;
  readonly size: number;
  /** Which vectors are split: none, all, or the results of products and what is computed from those. */
  readonly vectors: "whole" | "split" | "products";
  /** The same executor, with the results of products split. */
  forAlgorithms(): Executor;
  /** Throws unless all processes have come for this call. */
  agree(op: string, given: Arguments): void;
  /** Every process's bytes. */
  tell(purpose: string, bytes: Uint8Array): Buffer[];
  /** Whether each process would run a mapping on its slice. */
  takes(mapping: Mapping): boolean;
  /** A vector that all processes have made, of which each keeps its slice. */
  split(v: VectorStore): VectorStore;
  /** The entries whose indices `choose` picks from each slice of `v`; `undefined` unless that is split. */
  pick(purpose: string, v: VectorStore, choose: (slice: VectorData) => number[]): Sparse | undefined;
  mxv(local: LocalProduct, product: SharedProduct): VectorStore;
  /** `plusTimes` on the caller's own arrays, which every process has whole. An absent sum is 0. */
  spmv(local: (matrix: Entries, x: ValueArray) => Dense, matrix: Entries, x: ValueArray): Dense;
  /** A distributed matrix of the entries of all processes. Repeats are in the order of the processes. */
  distribute(own: OwnEntries): MatrixData;
  /** The distributed matrix whose shares `compute` makes of those of `m`. */
  mapShares(op: string, m: MatrixData, given: Arguments, compute: () => MatrixData): MatrixData;
  /** The sum of the entries of `m`, of which this process has `own`. */
  reduceShares(m: MatrixData, own: LazyVector, add: Binary): Raw | undefined;
  /** The whole of a distributed matrix, in every process. */
  gather(m: MatrixData): MatrixData;
}

/** What makes a matrix distributed. It then stores only this process's entries: one run of them, in the order stored. */
export interface Distribution {
  readonly collectives: Collectives;
  /** Of all processes together. */
  readonly nvals: number;
  /** Tells it from the job's other matrices. */
  readonly serial: number;
}

export function distributionOf(m: MatrixData & { distribution?: Distribution }): Distribution | undefined {
  return m.distribution;
}

/** Whether every sum is `true`, so that only the pattern of the result is computed. */
export function isPatternOnly({ add, multiply }: Ring): boolean {
  return add.key === "any.bool" && multiply.key === "pair.bool";
}
