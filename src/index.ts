/**
 * GraphBLAS for TypeScript: immutable sparse matrices and vectors, and products on any semiring.
 * @module msrep
 */
export { Matrix } from "./core/matrix.js";
export { spmv } from "./core/spmv.js";
export { Vector } from "./core/vector.js";
export { executor } from "./executor/executor.js";
export { binary, monoid, semiring, unary } from "./semiring/catalog.js";
export { selector } from "./semiring/selector.js";
export {
  DimensionMismatch,
  DomainMismatch,
  ExecutorError,
  IndexOutOfBounds,
  InvalidValue,
  LimitExceeded,
  MsrepError,
  ParseError,
} from "./support/errors.js";

export type { JSONScalar, MatrixJSON, VectorJSON } from "./core/json.js";
export type {
  AdvanceOptions,
  AdvanceResult,
  DenseOptions,
  IndexArray,
  Indices,
  MaskOptions,
  MatrixAssign,
  MatrixChanges,
  MatrixWrite,
  ModeOptions,
  ReduceOptions,
  SelectKOptions,
  Tolerances,
  ValueOptions,
  VectorAssign,
  VectorWrite,
} from "./core/options.js";
export type { SharedMatrix, SharedVector } from "./core/share.js";
export type { FloatArray, SpmvOptions } from "./core/spmv.js";
export type { CudaOptions } from "./executor/cuda/executor.js";
export type { ExecutorOptions } from "./executor/options.js";
export type { CpuOptions } from "./executor/local.js";
export type { MpiExecutor, MpiOptions } from "./executor/mpi/executor.js";
export type { Executor } from "./executor/runner.js";
export type { EngineKind, Trace, TraceStep } from "./executor/trace.js";
export type { DefineOptions } from "./semiring/catalog.js";
export type { AnyScalar, ArrayOf, DType, Scalar } from "./semiring/dtype.js";
export type { Promote, ValueList } from "./semiring/inference.js";
export type { BinaryOp, Monoid, Rule, Semiring, UnaryOp } from "./semiring/operators.js";
export type { Selector } from "./semiring/selector.js";
