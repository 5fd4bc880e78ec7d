// In plain JavaScript a misspelt member is `undefined`, which a call takes for an argument that was left out.
import { warn } from "./node.js";

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? rows[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, rows[i][j + 1] + 1, rows[i][j] + (a[i] === b[j] ? 0 : 1), swapped));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The name that `word` is most like, if that is alike enough to have been meant. Case and punctuation do not count. */
function meantBy(word: string, names: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  const distances = names.map((name) => editDistance(plain(word), plain(name)));
  const least = Math.min(...distances);
  return 2 * least <= word.length ? names[distances.indexOf(least)] : undefined;
}

/** What promises, serialisers and test frameworks ask any object for. */
const PROBES = ["then", "toJSON", "length", "size", "name", "type", "inspect", "nodeType", "tagName"];
/** What `binary[name]` asks for when there is no name, and the argument is meant to be left out. */
const NO_NAME = ["undefined", "null"];

/**
 * Makes `members` warn, once for each name, when it is asked for one that it lacks but that is like one of its own. The
 * answer is still `undefined`. Only such a miss reaches the proxy, so the members themselves cost no more to read.
 */
export function warnOfMisspellings<N extends object>(title: string, members: N): N {
  const warned = new Set([...PROBES, ...NO_NAME]);
  const get = (inherited: object, key: string | symbol, receiver: unknown): unknown => {
    if (typeof key === "symbol" || key in inherited) return Reflect.get(inherited, key, receiver);
    const meant = warned.has(key) ? undefined : meantBy(key, Object.getOwnPropertyNames(members));
    if (meant === undefined) return undefined;
    warned.add(key);
    warn(
      "MSREP_UNKNOWN_OPERATOR",
      `${title}.${key} does not exist, and counts as left out. Did you mean ${title}.${meant}?`,
    );
    return undefined;
  };
  return Object.setPrototypeOf(members, new Proxy({}, { get })) as N;
}
