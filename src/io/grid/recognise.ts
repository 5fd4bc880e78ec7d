// Tells a table that is a matrix from one of edges, by its first rows.
import { endsAmong, folded, isMissing } from "../edge-list/names.js";
import { areDistinct, columnOf, type Row, type Sample } from "../edge-list/sample.js";
import type { GraphFormat } from "../options.js";
import type { Reading } from "../reading.js";
import { isNumeral } from "../text/numerals.js";
import { hasNumbers, MARK, tidied } from "./layout.js";

/** Whether it has the same names across the top as down the side, as Gephi, pandas and R write one. */
export function isLabelledMatrix(reading: Reading, sample: Sample): boolean {
  const [top, ...below] = tidied(sample.rows, reading.options.header).rows;
  if (below.length < (top?.cells[0] === "" ? 2 : 3) || endsAmong(top.cells)) return false;
  const hasCorner = top.cells[0] === "" || top.cells.length === below[0].cells.length;
  if (hasCorner && isNumeral(top.cells[0])) return false;
  const names = top.cells.slice(hasCorner ? 1 : 0);
  const side = columnOf(below, 0);
  // Numbers in another order may agree by chance.
  const areShuffled = side.length === names.length && names.every((name) => !isNumeral(name) && side.includes(name));
  return (
    (areShuffled || side.every((name, k) => name === names[k])) &&
    below.every(({ cells }) => cells.length <= names.length + 1 && cells.slice(1).every(isEntry))
  );
}

/** The format of a table that looks like a matrix with names across the top and down the side. */
export function namedMatrixFormat(reading: Reading, sample: Sample): GraphFormat | undefined {
  if (isLabelledMatrix(reading, sample)) return "adjacency-matrix";
  const { rows, movedFrom } = tidied(sample.rows, reading.options.header);
  // The header may have a second row.
  const heads = rows.length > 3 && !hasNumbers(rows[1]) && hasNumbers(rows[2]) ? 2 : 1;
  const [top, below] = [rows[0], rows.slice(heads)];
  if (below.length < 2 || Math.max(top.cells.length, below[0].cells.length) < 3) return undefined;
  if (!isNamedGrid(top, below)) return undefined;
  const names = new Set(
    rows.slice(0, heads).flatMap(({ cells }) => cells.filter((cell) => !isNumeral(cell)).map(folded)),
  );
  if (2 * below.filter(({ cells }) => names.has(folded(cells[0]))).length > below.length) return "adjacency-matrix";
  // Names in the second column are targets. Edges between numbers may have names further on, but hardly go from 0 to 0.
  const hasZeroPair = below.length > 2 && below.some(({ cells }) => cells[1] === "0" && cells[2] === "0");
  const areBits = below.every(({ cells }) => cells.length > 3 && cells.slice(1).every(isBit));
  return movedFrom === 0 || (movedFrom > 1 && (hasZeroPair || areBits)) ? "incidence-matrix" : undefined;
}

/** The format of rows that look like a matrix without names. `isFull` says that the file may have more. */
export function bareMatrixFormat(rows: readonly Row[], isFull: boolean): GraphFormat | undefined {
  const size = rows[0].cells.length;
  if (size < 3 || !rows.every(({ cells }) => cells.length === size && cells.every(isNumeral))) return undefined;
  const areBits = rows.every(({ cells }) => cells.every(isBit));
  // Three weighted edges may have zeros on their diagonal by chance.
  const hasNoLoops = size > 3 && rows.every(({ cells }, k) => Number(cells[k]) === 0);
  if ((isFull ? size >= rows.length : size === rows.length) && (areBits || hasNoLoops)) return "adjacency-matrix";
  return areBits && rows.length > 1 && size > 4 ? "incidence-matrix" : undefined;
}

function isEntry(cell: string): boolean {
  return isMissing(cell) || isNumeral(cell) || MARK.test(cell);
}

function isBit(cell: string): boolean {
  return Number(cell) === 0 || Number(cell) === 1;
}

/** Names across the top, different names down the side, and between them numbers of which many are zero. */
function isNamedGrid(top: Row, below: readonly Row[]): boolean {
  const side = columnOf(below, 0);
  const entries = below.flatMap(({ cells }) => cells.slice(1));
  if (!areDistinct(side)) return false;
  const [hasCorner, hasNames] = [top.cells[0] === "", !side.some(isNumeral)];
  // Under an empty corner, a few cells that are no numbers leave no doubt.
  const least = hasCorner && hasNames ? 0.7 : 1;
  if (entries.filter(isEntry).length < least * entries.length || (!hasCorner && top.cells.some(isNumeral)))
    return false;
  const zeros = entries.filter((cell) => Number(cell) === 0).length;
  // pandas numbers the rows of an edge list too.
  if (!hasNames) return top.cells.length > 3 && entries.every(isBit);
  return hasCorner || entries.every(isBit) || (top.cells.length > 3 && 3 * zeros >= entries.length);
}
