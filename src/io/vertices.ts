// From the ids in a list of edges to the rows and columns of its matrix.
import { invalid } from "../support/arguments.js";
import { shown } from "../support/messages.js";
import { textOf, utf8Length, utf8Of } from "./bytes.js";
import type { Collector } from "./collector.js";
import { graphOf, type GraphResult, type NameOf } from "./graph.js";
import { LabelTable, smallInteger } from "./label-table.js";
import { numberedLabels, type Labels } from "./labels.js";
import type { Reading } from "./reading.js";
import type { Together } from "./together.js";

export interface Vertices {
  /** The vertex of an id in UTF-8; -1 if it has to be an index and is none. */
  of(bytes: Uint8Array, start: number, end: number): number;
  ofText(id: string): number;
  /** The vertex of an id that is an integer from 0 to below `MAX_DIMENSION`. */
  ofInteger(id: number): number;
  nameOf(vertex: number): string;
  /** Collective. Takes in the vertices of all ranks, and returns the new index of each of its own if that is another. */
  join(together: Together): Uint32Array | undefined;
  /** Puts the vertices in their final order, and returns the new index of each if that is another. */
  sort(): Uint32Array | undefined;
  labels(): Labels;
  /** A name that differs from another only by Unicode normalisation. */
  findTwin(): string | undefined;
}

export const INDEX_CURE = 'Without { ids: "index" }, any id will do.';

/** The vertices that sources name, and those that targets name. They are the same, unless the graph is bipartite. */
export class Sides {
  readonly rows: Vertices;
  readonly cols: Vertices;
  readonly nameOf: NameOf = (vertex, axis) => this[axis].nameOf(vertex);
  readonly #reading: Reading;

  constructor(reading: Reading) {
    const { ids, bipartite = false } = reading.options;
    const vertices = (): Vertices => (ids === "index" ? new IndexedVertices() : new NamedVertices(reading));
    checkOneWay(reading, bipartite);
    this.#reading = reading;
    this.rows = vertices();
    this.cols = bipartite ? vertices() : this.rows;
  }

  /** Warns of two names that look the same and are two vertices, as after joining files from macOS and Windows. */
  doubtTwins(): void {
    if (this.#reading.options.ids !== undefined) return;
    const twin = this.rows.findTwin() ?? (this.cols === this.rows ? undefined : this.cols.findTwin());
    if (twin === undefined) return;
    this.#reading.warn(
      `${shown(twin)} and ${shown(twin.normalize("NFKC"))} differ only in how Unicode spells them, and were taken as two vertices.`,
      'Normalise the text, as String.normalize("NFKC") does, or keep both with { ids: "label" }.',
    );
  }

  /** Collective, for ranks that have each read a share of the edges. Returns the least vertex in this rank's share. */
  join(together: Together, collector: Collector): number {
    const rows = this.rows.join(together);
    const cols = this.cols === this.rows ? rows : this.cols.join(together);
    collector.renumber("rows", rows);
    collector.renumber("cols", cols);
    return Math.min(...[rows, cols].map((indices) => indices?.reduce((a, b) => Math.min(a, b), Infinity) ?? 0));
  }

  /** The graph of the edges in `collector`. */
  finish(collector: Collector): GraphResult {
    const [indices, labels] = [this.rows.sort(), this.rows.labels()];
    const [colIndices, colLabels] =
      this.cols === this.rows ? [indices, labels] : [this.cols.sort(), this.cols.labels()];
    collector.renumber("rows", indices);
    collector.renumber("cols", colIndices);
    return graphOf(this.#reading, collector.build(labels.size, colLabels.size), labels, colLabels);
  }
}

export function checkOneWay({ call, options }: Reading, isBipartite: boolean): void {
  if (!isBipartite || options.directed !== false) return;
  const cure = "Its matrix holds each edge once, from a row to a column. Leave out { directed: false }.";
  throw invalid(call, "no other direction for a bipartite graph", "directed: false", cure);
}

class NamedVertices implements Vertices {
  readonly #reading: Reading;
  #table: LabelTable;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#table = new LabelTable(reading);
  }

  of(bytes: Uint8Array, start: number, end: number): number {
    return this.#table.intern(bytes, start, end);
  }

  ofText(id: string): number {
    return this.#table.internText(id);
  }

  ofInteger(id: number): number {
    return this.#table.internInteger(id);
  }

  nameOf(vertex: number): string {
    return this.#table.at(vertex);
  }

  /** The ranks' shares are in the order of the file, so the vertices stay in order of appearance. */
  join(together: Together): Uint32Array | undefined {
    const own = this.#table.pack();
    const all = (this.#table = new LabelTable(this.#reading));
    let indices: Uint32Array | undefined;
    together.inTurn("joining labels", own, (packed, isOwn) => {
      const found = all.internPacked(packed);
      if (isOwn) indices = found;
    });
    return indices;
  }

  sort(): Uint32Array | undefined {
    return this.#table.sortIfNumeric();
  }

  labels(): Labels {
    return this.#table.labels();
  }

  findTwin(): string | undefined {
    return this.#table.findTwin();
  }
}

class IndexedVertices implements Vertices {
  #size = 0;

  of(bytes: Uint8Array, start: number, end: number): number {
    while (bytes[start] === 0x30 && end - start > 1) start++;
    return this.ofInteger(smallInteger(bytes, start, end));
  }

  ofText(id: string): number {
    return this.of(utf8Of(id), 0, utf8Length(id));
  }

  ofInteger(id: number): number {
    if (id >= this.#size) this.#size = id + 1;
    return id;
  }

  nameOf(vertex: number): string {
    return String(vertex);
  }

  join(together: Together): undefined {
    together.inTurn("joining indices", utf8Of(String(this.#size)), (size) => this.ofInteger(Number(textOf(size)) - 1));
    return undefined;
  }

  sort(): undefined {
    return undefined;
  }

  labels(): Labels {
    return numberedLabels(this.#size, 0);
  }

  findTwin(): undefined {
    return undefined;
  }
}
