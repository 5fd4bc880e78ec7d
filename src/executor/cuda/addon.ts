// The CUDA addon as TypeScript sees it; see native/cuda/exports.cpp.
import type { Entries } from "../../formats/entries.js";
import type { DType, Values } from "../../semiring/dtype.js";
import type { Ring } from "../../semiring/resolve.js";
import { environment } from "../../support/node.js";
import { optionsSchema } from "../../support/schema.js";
import { addonCure, loadAddon, semiringFinder, type Addon, type Loaded } from "../addon.js";
import type { Read } from "../machine.js";
import type { Program } from "../program.js";

export interface DeviceInfo {
  readonly id: number;
  readonly name: string;
  readonly bytes: number;
  /** As in 7.5. */
  readonly capability: number;
  readonly busId: string;
  readonly uuid: string;
  /** Why CUDA cannot describe it. */
  readonly problem?: string;
}

/** Where a device's host thread and pinned memory go. Without `cpus`, the system chooses. */
export interface Placement {
  readonly id: number;
  readonly node: number;
  readonly cpus: Uint32Array;
}

/** The paper's optimisations. Its baseline has none, and its p* has only the first. */
export interface Optimizations {
  /** The devices' host threads work at the same time. */
  readonly threaded: boolean;
  /** The devices compute the local pointers, and combine partial vectors over their links. */
  readonly offloaded: boolean;
  /** Partitions, threads and pinned memory follow the NUMA nodes. */
  readonly numa: boolean;
}

export interface Seat {
  readonly handle: number;
  readonly memoryLimit: number;
}

/** The devices that take a step together. */
export interface Roster {
  readonly seats: readonly Seat[];
  /** A square table, whose row r flags the devices that r may read from. */
  readonly links?: Uint8Array;
  readonly threaded: boolean;
}

/** The cuts of a device's partitions, and the columns that hold their entries. */
export interface Share {
  readonly cuts: Uint32Array;
  readonly firstCol: number;
  readonly endCol: number;
}

export interface Plan {
  readonly roster: Roster;
  readonly shares: readonly Share[];
  readonly offloaded: boolean;
  /** The serial numbers of the executor, and of the matrix; 0 for a matrix of which nothing may be kept. */
  readonly user: number;
  readonly owner: number;
  /** Whether to time the phases, which keeps them from overlapping. */
  readonly timed: boolean;
}

export interface PhaseTimes {
  readonly partitionMs: number;
  readonly mergeMs: number;
}

/** An array on the host, or the serial number of one in slices. */
export type Source = Values | number;

export interface ProductVectors {
  /** Left out when the multiply ignores it. */
  readonly x?: Source | undefined;
  readonly inX?: Source | undefined;
  readonly mask?: Source | undefined;
  readonly complement: boolean;
}

/** The number of a semiring that has compiled kernels, or the programs of any other. */
export type NativeSemiring = number | { readonly add: Program; readonly multiply: Program; readonly dtype: DType };

/** A program on arrays in slices. Its first results go to `outputs`, and with `add` its last is summed. */
export interface NativePass {
  readonly size: number;
  readonly program: Program;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly add: Program | undefined;
  readonly present: number | undefined;
}

export interface CudaAddon extends Addon {
  /** The major version of the CUDA Toolkit that it was built with. */
  readonly toolkit: number;
  listDevices(): DeviceInfo[];
  /** `handle` is any number that is not in use. This only starts what `awaitDevice` waits for. */
  openDevice(handle: number, placement: Placement): void;
  awaitDevice(handle: number): void;
  closeDevice(handle: number): void;
  openLinks(roster: Roster): { links: Uint8Array };
  testLinks(roster: Roster): { links: Uint8Array };
  forgetMatrix(handle: number, owner: number): void;
  forgetUser(handle: number, user: number): void;
  /** What the fullest device can give without evicting a matrix. */
  vacancy(roster: Roster): { bytes: number };

  // Arrays in slices, by their serial numbers; see native/cuda/slices.h.
  createArray(array: number, holder: object, size: number, width: number, devices: number): void;
  freeArray(array: number): void;
  /** Those whose holders have been collected. */
  deadArrays(): number[];
  upload(roster: Roster, array: number, source: Values): void;
  download(roster: Roster, array: number, target: Values): void;
  copy(roster: Roster, array: number, target: number): void;
  gather(roster: Roster, array: number, positions: Uint32Array, target: Values): void;
  scatter(roster: Roster, array: number, positions: Uint32Array, source: Values): void;

  runPass(roster: Roster, pass: NativePass): { failed: number; sums?: Values };
  multiply(
    plan: Plan,
    semiring: number,
    matrix: Entries,
    vectors: ProductVectors,
  ): PhaseTimes & { values: Values; present: Uint8Array; nvals: number };
  multiplyInSlices(
    plan: Plan,
    semiring: NativeSemiring,
    matrix: Entries,
    vectors: ProductVectors,
    values: number | undefined,
    present: number,
  ): PhaseTimes & { failed: number };
  /** Only the emulator has this: its machine's `/sys`. */
  readonly readSystemFile?: Read;
}

const checkEnvironment = optionsSchema((z) => ({
  MSREP_CUDA_EMULATOR: z.coerce.number("It is the number of GPUs to emulate").int().min(1).max(64),
}));

let findSemiring: ReturnType<typeof semiringFinder> | undefined;

export function compiledSemiring(addon: CudaAddon, ring: Ring): number | undefined {
  return (findSemiring ??= semiringFinder(addon))(ring);
}

let loaded: Loaded<CudaAddon> | undefined;

/** Loads the addon on first use, or the emulated one if the environment asks for it. A reason includes its cure. */
export function cudaAddon(): Loaded<CudaAddon> {
  if (loaded !== undefined) return loaded;
  const { MSREP_CUDA_EMULATOR } = environment();
  if (MSREP_CUDA_EMULATOR) checkEnvironment("the environment", { MSREP_CUDA_EMULATOR });
  const { addon, reason } = loadAddon<CudaAddon>(MSREP_CUDA_EMULATOR ? "cuda-emulator" : "cuda");
  const cure = MSREP_CUDA_EMULATOR
    ? "Unset MSREP_CUDA_EMULATOR, or run `npm run build:cuda-emulator` in a checkout of msrep"
    : "Install the CUDA Toolkit, 12 or later, and run `npm rebuild msrep`, or in a checkout `npm run build`";
  return (loaded = addon === undefined ? { reason: `${reason}. ${addonCure(cure)}` } : { addon });
}
