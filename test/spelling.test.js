// A misspelt operator in plain JavaScript.
import { inspect } from "node:util";
import { binary, monoid, selector, semiring, unary } from "msrep";
import { afterEach, expect, test, vi } from "vitest";

const emitted = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
const warnings = () => emitted.mock.calls.map(([message]) => message);
afterEach(() => emitted.mockClear());

test("it warns once, names the nearest member, and is still undefined", () => {
  for (let k = 0; k < 2; k++) expect(semiring.minplus ?? semiring.anyPair).toBe(semiring.anyPair);
  expect(warnings()).toEqual([
    "semiring.minplus does not exist, and counts as left out. Did you mean semiring.minPlus?",
  ]);
});

test.each([
  [semiring, "min_plus", "minPlus"],
  [semiring, "PLUS_TIMES", "plusTimes"],
  [semiring, "minPuls", "minPlus"],
  [semiring, "maxPair", "maxPlus"],
  [binary, "mni", "min"],
  [monoid, "bxorr", "bxor"],
])("%#: a name is like one that exists", (namespace, word, meant) => {
  expect(namespace[word]).toBeUndefined();
  expect(warnings()).toEqual([expect.stringContaining(`.${meant}?`)]);
});

test("looking a namespace over is no misspelling", async () => {
  for (const namespace of [binary, monoid, selector, semiring, unary]) {
    expect(await namespace).toBe(namespace);
    expect(namespace).toEqual({ ...namespace });
    expect(inspect(namespace) + JSON.stringify(namespace) + String(namespace)).toMatch(/^\{/);
    expect(["minplus" in namespace, namespace.somethingElse]).toEqual([false, undefined]);
    expect([namespace[undefined], namespace[null]]).toEqual([undefined, undefined]);
  }
  expect(warnings()).toEqual([]);
});
