// Mappings and reductions on the CPU. Each is one pass, with all the deferred mappings that it reads.
import { allocate, allocateAlone } from "../../formats/allocate.js";
import { DeferredArray, hostBitmap, hostValues, type LazyArray, type Mapping } from "../../formats/lazy-array.js";
import type { ValueArray } from "../../formats/values.js";
import { DTYPES, type Raw, type Values } from "../../semiring/dtype.js";
import type { Request } from "../engine.js";
import { fuseArray, fuseMapping, isWorthStoring, type Pass } from "../fusion.js";
import { compile, type Program } from "../program.js";
import type { Cpu } from "./addon.js";
import { monoidOf } from "./semirings.js";

export function map(cpu: Cpu, mapping: Mapping): ValueArray | undefined {
  const pass = fuseMapping(mapping);
  return pass && store(cpu, pass, mapping.size, targetOf(mapping));
}

const AXES = { entry: 0, row: 1, col: 2 } as const;

export function mapEntries({ addon, threads }: Cpu, { a, op, operands }: Request<"mapEntries">): Values | undefined {
  const { expression } = op.translate();
  if (expression === undefined) return undefined;
  const [inputs, axes] = [
    operands.map(({ array }) => array.values),
    Uint32Array.from(operands, ({ axis }) => AXES[axis]),
  ];
  const { values, failed } = addon.mapEntries(threads, compile([expression], addon.opcodes), a, inputs, axes);
  return failed ? undefined : values;
}

export function reduce(cpu: Cpu, { terms, add }: Request<"reduce">): Raw | undefined {
  const monoid = monoidOf(cpu.addon, add);
  if (monoid === undefined) return undefined;
  const { values, failed } = run(cpu, fuseArray(terms.array), (program, inputs, outputs) =>
    cpu.addon.reduce(cpu.threads, program, terms.size, inputs, outputs, monoid, hostBitmap(terms.present)),
  );
  return failed ? undefined : values[0];
}

export function scan({ addon, threads }: Cpu, { terms, add }: Request<"scan">): Values | undefined {
  const monoid = monoidOf(addon, add);
  const sums = monoid === undefined ? undefined : addon.scan(threads, terms, monoid, add.out === "bool");
  return sums?.failed ? undefined : sums?.values;
}

/** Weak, so that it lasts through a synchronous loop and is then given back. */
let workspace: WeakRef<Values> | undefined;

/**
 * The values of `array` for a product. If nothing else reads them, they are computed as its first stage, into memory that
 * the next product uses again.
 */
export function firstStage(cpu: Cpu, array: LazyArray): ValueArray {
  const mapping = array instanceof DeferredArray ? array.mapping : undefined;
  if (mapping === undefined || isWorthStoring(array as DeferredArray, mapping, 1)) return hostValues(array);
  const { Typed, bytes } = DTYPES[array.dtype];
  let room = workspace?.deref();
  if (room === undefined || room.byteLength < bytes * mapping.size)
    workspace = new WeakRef((room = allocateAlone(array.dtype, mapping.size)));
  const values = new Typed(room.buffer, room.byteOffset, mapping.size);
  return store(cpu, fuseArray(array), mapping.size, { dtype: array.dtype, values, iso: false }) as ValueArray;
}

/** A mapping that fails is run again in JavaScript, so it must leave its operands as they were. */
function targetOf({ operator, size, reusable }: Mapping): ValueArray {
  const translation = operator.translate();
  const mayOverwrite = reusable?.values !== undefined && translation.expression !== undefined && !translation.mayFail;
  return { dtype: operator.out, values: mayOverwrite ? reusable.values : allocate(operator.out, size), iso: false };
}

function store(cpu: Cpu, pass: Pass, size: number, target: ValueArray): ValueArray | undefined {
  const { failed } = run(cpu, pass, (program, inputs, outputs) =>
    cpu.addon.map(cpu.threads, program, size, inputs, [...outputs, target.values]),
  );
  return failed ? undefined : target;
}

/** Gives `kernel` the program, its inputs and arrays for its by-products, which are complete even if the result fails. */
function run<R>(
  { addon }: Cpu,
  { inputs, byProducts, result }: Pass,
  kernel: (program: Program, inputs: Values[], outputs: Values[]) => R,
): R {
  const program = compile([...byProducts.map(({ expression }) => expression), result], addon.opcodes);
  const targets = byProducts.map(({ array }) => targetOf(array.mapping as Mapping));
  const answer = kernel(
    program,
    inputs.map((input) => hostValues(input).values),
    targets.map(({ values }) => values),
  );
  byProducts.forEach(({ array }, k) => array.resolve(targets[k]));
  return answer;
}
