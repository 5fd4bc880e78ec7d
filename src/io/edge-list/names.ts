// What the columns of edge lists are called.

const ENDS: readonly (readonly [source: string, target: string])[] = [
  ["source", "target"],
  ["source", "destination"],
  ["source", "dest"],
  ["source", "sink"],
  ["src", "dst"],
  ["src", "dest"],
  ["src", "tgt"],
  ["src", "trg"],
  ["from", "to"],
  ["origin", "destination"],
  ["origin", "dest"],
  ["start", "end"],
  ["sender", "receiver"],
  ["sender", "recipient"],
  ["parent", "child"],
  ["follower", "followee"],
  ["citing", "cited"],
];

/** The best first. */
export const WEIGHTS = [
  "weight",
  "weights",
  "wt",
  "w",
  "value",
  "cost",
  "distance",
  "length",
  "count",
  "capacity",
  "score",
];
/** These come in pairs too, as in "start_time" and "end_time", and name no vertices. */
const WHEN_OR_WHERE = new Set("time timestamp datetime date year valid lat latitude lon lng longitude".split(" "));
const LONGEST_NAME = 200;
const THINGS = "node vertex id v user person actor character hero name gene protein author city item".split(" ");
const VERTEX = new RegExp(`^(${THINGS.join("|")})(id)?([12ab])$`);
const HEADER_WORDS = new Set([
  ...ENDS.flat(),
  ...THINGS.filter((word) => word.length > 1),
  "label",
  "weight",
  "friend",
]);

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(" "));
/** These name or date an edge, and measure nothing. */
const TAGS = setOf(
  "id key index idx code type class category label layer group ts epoch day month week created updated start end unix",
);
/** What a table of vertices says about each. */
const TRAITS = setOf(
  "label name title description group type class category community cluster color colour age gender sex size",
);
/** A vertex of the same kind as the other end, by its part in the edge. */
const ROLES = setOf(
  "friend follower followee following followed manager boss supervisor parent child neighbor neighbour contact partner peer other target source ref reference cited citing reply next previous",
);
/** Things that are seldom joined to their own kind. */
const ITEMS = setOf(
  "movie film item product book song track artist album game business venue paper article course event tag topic page repo project disease drug anime",
);
/** What stands for a value that is not there, in R, pandas, SQL and spreadsheets. */
export const MISSING_WORDS = [
  "NA",
  "N/A",
  "n/a",
  "#N/A",
  "<NA>",
  "NaN",
  "nan",
  "NULL",
  "null",
  "None",
  "\\N",
  "-",
  "?",
];

/** "FromNodeId", "from_node_id" and ":FROM (node id)" have the same words. */
function wordsOf(name: string): string[] {
  return (
    name
      .slice(0, LONGEST_NAME)
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

/** A name without its letter case, its punctuation and a suffix that only says that it names a node. */
function stemOf(name: string): string {
  return wordsOf(name)
    .join("")
    .replace(/(?<=.)(node|vertex)?(id|name|label)?$/, "");
}

export function sameName(a: string, b: string): boolean {
  return a.trim().toLowerCase() === b.trim().toLowerCase();
}

/** The positions of the source and the target, if `names` has a known pair. */
export function endsAmong(names: readonly string[]): [number, number] | undefined {
  const stems = names.map(stemOf);
  for (const [source, target] of ENDS)
    if (stems.includes(source) && stems.includes(target)) return [stems.indexOf(source), stems.indexOf(target)];
  return undefined;
}

/** The same for names such as "from_station" and "to_station", or "node1" and "node2", which may be labels too. */
export function likelyEndsAmong(names: readonly string[]): [number, number] | undefined {
  const words = names.map(wordsOf);
  const joined = words.map((each) => each.join(" "));
  for (const [position, own] of words.entries()) {
    const [, stem, id = "", number] = VERTEX.exec(own.join("")) ?? [];
    const partner = number === "1" ? `${stem}${id}2` : number === "a" ? `${stem}${id}b` : undefined;
    const twins = ENDS.filter(([source]) => own.includes(source)).map(([source, target]) =>
      joined.indexOf(own.map((word) => (word === source ? target : word)).join(" ")),
    );
    const other = [...twins, words.findIndex((each) => each.join("") === partner)].find((found) => found >= 0);
    if (other !== undefined) return [position, other];
  }
  return undefined;
}

/** The source and the target in a row that is known to be the header. */
export function chooseEnds(header: readonly string[]): [number, number] | undefined {
  const names = header.map((name) => (isWhenOrWhere(name) ? "" : name));
  const [known, likely] = [endsAmong(names), likelyEndsAmong(names)];
  // After another pair, a bare "start" and "end" tell when the edge existed.
  return known && sameName(names[known[0]], "start") ? (likely ?? known) : (known ?? likely);
}

/** The position of the column that is named like a weight, or -1. */
export function weightAmong(names: readonly string[], taken: readonly number[]): number {
  const words = names.map((name, position) => (taken.includes(position) ? [] : wordsOf(name)));
  const exact = WEIGHTS.map((weight) => words.findIndex((own) => own.length === 1 && own[0] === weight));
  return [exact[0], words.findIndex((own) => own.includes("weight")), ...exact].find((found) => found >= 0) ?? -1;
}

export function isHeaderWord(name: string): boolean {
  return HEADER_WORDS.has(stemOf(name));
}

export function isWhenOrWhere(name: string): boolean {
  return wordsOf(name).some((word) => WHEN_OR_WHERE.has(word));
}

/** Whether a column of numbers with this name is unlikely to hold weights. A "travel time" may well. */
export function isTag(name: string): boolean {
  const words = wordsOf(name);
  return (
    TAGS.has(words.at(-1) ?? "") ||
    TAGS.has(words[0]) ||
    (isWhenOrWhere(name) && !(words.length > 1 && words.at(-1) === "time"))
  );
}

export function isTrait(name: string): boolean {
  return TRAITS.has(wordsOf(name).join(""));
}

/** Whether it names the numbers of a table's own rows. */
export function isRowId(name: string): boolean {
  return /^((edge|link|row|rel|record)?(id|index|no|nr|number|key)|unnamed0)$/.test(wordsOf(name).join(""));
}

/** Whether it names the ids of something, as "user_id" does. */
export function isForeignKey(name: string): boolean {
  return /.id$/.test(wordsOf(name).join("")) && !isRowId(name);
}

/** Whether two columns are named for different things, as "userId" and "movieId" are. */
export function areTwoKinds(names: readonly [string, string]): boolean {
  const [a, b] = names.map((name) => wordsOf(name.replace(/id$/i, "")));
  if (chooseEnds(names) || a.some((word) => b.includes(word)) || [...a, ...b].some((word) => ROLES.has(word)))
    return false;
  return names.every(isForeignKey) || [...a, ...b].some((word) => ITEMS.has(word.replace(/s$/, "")) || ITEMS.has(word));
}

export function isMissing(id: string): boolean {
  return id === "" || MISSING_WORDS.includes(id);
}

/** Whether it names a row or a column of sums, as spreadsheets, pandas and R do. */
export function isTotal(name: string): boolean {
  return /^((grand )?totals?|sum|all):?$/i.test(name);
}

/** One spelling for names that differ only in letter case, or in how Unicode composes them. */
export function folded(name: string): string {
  return name.normalize("NFKC").toLowerCase();
}
