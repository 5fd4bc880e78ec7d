// Adjacency and incidence matrices as a grid of numbers, with or without names along the top and the side.
import { shown } from "../../support/messages.js";
import { Collector } from "../collector.js";
import { folded, isMissing, isTotal } from "../edge-list/names.js";
import { takeSample } from "../edge-list/sample.js";
import { conflictInFile, graphOf, type GraphResult } from "../graph.js";
import { LabelTable } from "../label-table.js";
import { numberedLabels, type Labels } from "../labels.js";
import type { Reading } from "../reading.js";
import { Body } from "../text/body.js";
import { Fields, SEMICOLON } from "../text/fields.js";
import { decimalMarkOf, isNumeral } from "../text/numerals.js";
import { Records } from "../text/records.js";
import type { Text } from "../text/text.js";
import { AMBIGUOUS_CURE, ValueField } from "../text/value-field.js";
import { checkOneWay } from "../vertices.js";
import { gridOf, MARK, NOTE_CURE } from "./layout.js";

const ZERO = /^[+-]?0*[.,]?0+(e[+-]?\d+)?$|^0\.$/i;
const NOT_A_NUMBER = "Correct it, or if it is NA or the like and means no edge, say so with { skipMissing: true }.";

/** Unless `bipartite` says which, rows and columns are the same vertices if they have the same names. */
export async function parseGrid(text: Text, bipartite: boolean | undefined): Promise<GraphResult> {
  const { reading } = text;
  const { dtype = "float64", weight, decimal, directed = true, comments = true, skipMissing } = reading.options;
  checkOneWay(reading, bipartite === true);
  const sample = takeSample(text);
  const { lastSkipped, header, colNames, namesAt, ncols, rows: firstRows } = gridOf(reading, sample);
  const side = Number(namesAt >= 0);
  const fields = new Fields(sample.delimiter);
  const records = new Records(text, fields);
  while (text.line < lastSkipped) {
    text.nextLine();
    // The names must be in the encoding of the rest.
    if (header && text.line >= header.line && text.line <= header.lastLine) records.read();
  }

  const cols = new LabelTable(reading);
  for (const [j, name] of colNames?.entries() ?? [])
    if (cols.internText(name) !== j)
      throw reading.fault(header?.line, "a name of its own for each column", `${shown(name)} twice`);
  const isOneKind = bipartite === false || !directed;
  const rows = isOneKind && colNames ? cols : new LabelTable(reading);
  const named = new Set<number>();
  const cells = firstRows.flatMap((row) => row.cells.slice(side, 1000));
  const rules = {
    ...{ dtype, mark: decimal ?? decimalMarkOf(cells), continental: sample.delimiter === SEMICOLON },
    cures: { notNumber: NOT_A_NUMBER, ambiguous: AMBIGUOUS_CURE },
  };
  const values = weight === false ? undefined : new ValueField(text, rules);
  const nameOf = (vertex: number): string => (vertex < cols.size ? cols.at(vertex) : String(vertex));
  const collector = new Collector(reading, values?.dtype, conflictInFile(reading, nameOf));
  const body = new Body(text, values, !directed);

  /** A row's name may start as a comment does. */
  function isRow(): boolean {
    if (reading.options.comments || fields.split(text.block, text.start, text.end) !== "done") return false;
    return namesAt === 0 && fields.count === 1 + ncols && fields.texts().slice(1).every(isNumeral);
  }

  function isEdge(k: number): boolean {
    const natural = fields.natural(k);
    if (natural >= 0 || fields.isEmpty(k)) return natural > 0;
    const cell = fields.text(k);
    if (ZERO.test(cell) || (skipMissing && isMissing(cell))) return false;
    const mark = MARK.exec(cell);
    if (mark && values) throw text.fault("a number", "For a matrix of such marks, say { weight: false }.", shown(cell));
    if (mark) return mark[1] === undefined;
    if (!values && !isNumeral(cell)) throw text.fault("a number", NOT_A_NUMBER, shown(cell));
    return true;
  }

  await body.readInto(collector, {
    symmetry: directed ? "general" : "symmetric",
    plainRow: () => undefined,
    readLine() {
      if ((comments && records.isComment && !isRow()) || !records.read()) return;
      if (fields.width < side + ncols || fields.count > side + ncols)
        throw text.fault(
          `${ncols} numbers, as in the first row`,
          fields.count === 1 ? NOTE_CURE : undefined,
          String(fields.count - side),
        );
      const name = side > 0 ? fields.text(namesAt) : undefined;
      const i = name === undefined ? named.size : rows.internText(name);
      if (named.has(i)) throw text.fault("a name of its own for each row", undefined, `${shown(name)} twice`);
      named.add(i);
      reading.items += 1 + (ncols >> 8);
      for (let k = 0; k < fields.count; k++)
        if (k !== namesAt && isEdge(k)) body.push(i, k > namesAt ? k - side : k, fields, k);
    },
  });
  records.finish();

  const rowLabels = side > 0 ? rows.labels() : numberedLabels(named.size, 0);
  const colLabels = colNames ? cols.labels() : numberedLabels(ncols, 0);
  doubtTotals(reading, rowLabels, "row");
  doubtTotals(reading, colLabels, "column");
  const hasBothNames = side > 0 && colNames !== undefined;
  if (isOneKind && !hasBothNames && named.size !== ncols)
    throw reading.fault(undefined, "a square matrix, for one kind of vertex", `${named.size} x ${ncols}`);
  const isSquare = !bipartite && rowLabels.size === colLabels.size;
  if (!isSquare || (hasBothNames && !haveSameNames(rowLabels, colLabels))) {
    if (bipartite === undefined && hasBothNames) doubtTwoKinds(reading, rowLabels, colLabels);
    return graphOf(reading, collector.build(rowLabels.size, colLabels.size), rowLabels, colLabels);
  }
  if (hasBothNames)
    collector.renumber(
      "rows",
      Uint32Array.from(rowLabels, (name) => colLabels.indexOf(name)),
    );
  const labels = colNames ? colLabels : rowLabels;
  return graphOf(reading, collector.build(labels.size, labels.size), labels);
}

function haveSameNames(rows: Labels, cols: Labels): boolean {
  return [...rows].every((name) => cols.indexOf(name) >= 0);
}

function doubtTwoKinds(reading: Reading, rows: Labels, cols: Labels): void {
  const spellings = new Map(Array.from(cols, (name) => [folded(name), name]));
  const shared = [...rows].filter((name) => spellings.has(folded(name)));
  if (2 * shared.length <= Math.min(rows.size, cols.size)) return;
  const other = shared.find((name) => cols.indexOf(name) < 0);
  if (other === undefined)
    reading.warn(
      "Rows and columns share only some of their names, and were taken as two kinds of vertex.",
      "Join them by name with { bipartite: false }, or keep them apart with { bipartite: true }.",
    );
  else
    reading.warn(
      `The row ${shown(other)} is spelled ${shown(spellings.get(folded(other)))} as a column, so rows and columns were taken as two kinds of vertex.`,
      "Spell them alike, or keep them apart with { bipartite: true }.",
    );
}

function doubtTotals(reading: Reading, labels: Labels, axis: string): void {
  const last = labels.size > 2 ? labels.at(labels.size - 1) : "";
  if (!isTotal(last) || reading.options.header !== undefined) return;
  reading.warn(
    `The last ${axis}, ${shown(last)}, was taken as a vertex, but may hold sums.`,
    "Remove it from the file, or keep it with { header: true }.",
  );
}
