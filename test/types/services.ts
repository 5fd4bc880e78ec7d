// Compiled, never run: dtypes survive JSON, handles and workers.
import { pipe } from "fp-ts/lib/function.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { Matrix, Vector, type MatrixJSON, type SharedVector } from "msrep";
import type { BfsResult, SpanningForestResult, SsspResult } from "msrep/algorithms";
import { bfs, katz, minimumSpanningForest } from "msrep/async";
import * as M from "msrep/fp";
import { exactly } from "./expect.js";

declare const [ints, longs, signal, received]: [Matrix<"int32">, Vector<"int64">, AbortSignal, unknown];

exactly<Matrix<"int32">>()(Matrix.fromJSON(ints.toJSON()));
exactly<Matrix>()(Matrix.fromJSON(received));
exactly<Vector>()(Vector.fromJSON(JSON.parse("")));
exactly<Vector<"int64">>()(Vector.fromShared(longs.share()));
// @ts-expect-error the handle of a vector
Matrix.fromShared(longs.share());
exactly<MatrixJSON<"int32">>()(pipe(ints, M.toJSON()));
exactly<SharedVector<"int64">>()(pipe(longs, M.share()));

exactly<Promise<Vector<"int32">>>()(bfs(ints, 0, { parents: true, signal }).then(({ parents }) => parents));
exactly<Promise<Matrix<"int32">>>()(minimumSpanningForest(ints).then(({ edges }) => edges));
// @ts-expect-error alpha is missing
katz(ints, { signal });
exactly<TaskEither<Error, number>>()(pipe(ints, M.offThread.triangleCount({ signal })));
exactly<TaskEither<Error, BfsResult>>()(pipe(ints, M.offThread.bfs(0)));
exactly<TaskEither<Error, Required<BfsResult>>>()(pipe(ints, M.offThread.bfs(0, { parents: true, signal })));
exactly<TaskEither<Error, Required<SsspResult>>>()(pipe(ints, M.offThread.sssp([0, 1], { parents: true })));
const spanning = M.offThread.minimumSpanningForest();
const forest = spanning(ints);
exactly<TaskEither<Error, SpanningForestResult<"int32">>>()(forest);
