// A guess is right and quiet, or it is said; and the option that is named leads to the right graph.
import { gzipSync } from "node:zlib";
import { Matrix } from "msrep";
import { pageRank } from "msrep/algorithms";
import { fromEdges, readEdgeList, readMatrixMarket } from "msrep/io";
import { expect, test, vi } from "vitest";
import { edgesOf, expectFault, readQuietly } from "../support/files.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const RATINGS = "customer_id,product_id,stars\n1,1,4\n1,2,3\n2,1,5\n";

/** An option as a message spells it. */
function spelled(options) {
  const [[name, value]] = Object.entries(options);
  return `{ ${name}: ${JSON.stringify(value).replaceAll(",", ", ")} }`;
}

// prettier-ignore
const DOUBTS = [
  ["two kinds of vertex", RATINGS, { bipartite: true }, "1>1:4 1>2:3 2>1:5"],
  ["ratings without a header", "1\t1\t4\t881250949\n2\t1\t3\t891717742\n", { bipartite: true }, "1>1:4 2>1:3"],
  ["a table's own ids", "edge_id,a,b\n7,x,y\n8,y,z\n", { columns: [1, 2] }, "x>y y>z"],
  ["a date first", "date,buyer,seller\n2020-01-01,x,y\n2020-01-02,y,z\n", { columns: [1, 2] }, "x>y y>z"],
  ["many columns without a header", "k,1,OSL,a,BGO\nk,2,BGO,b,TRD\n", { columns: [2, 4] }, "OSL>BGO BGO>TRD"],
  ["a time as the third column", "1 2 1700000000\n2 3 1700000050\n", { weight: false }, "1>2 2>3"],
  ["a year as the third column", "from,to,year\na,b,1999\n", { weight: false }, "a>b"],
  ["a key before the measure", "u,v,key,metres\n1,2,0,80\n2,3,0,15\n", { weight: 3 }, "1>2:80 2>3:15"],
  ["a measure further on", "from,to,note,amount\na,b,x,80\n", { weight: 3 }, "a>b:80"],
  ["a header behind #", "#gene1\tgene2\tgene1_id\tconfidence\nA\tB\t44\t0.9\n", { weight: 3 }, "A>B:0.9"],
  ["a header of unknown words", "Quelle,Ziel\nAda,Bo\nBo,Cy\n", { header: 1 }, "Ada>Bo Bo>Cy"],
  ["a header of numbers", "0,1\nAda,Bo\nBo,Cy\n", { header: 1 }, "Ada>Bo Bo>Cy"],
  ["a line of counts", "5 3\n1 2\n2 3\n4 5\n", { header: 1 }, "1>2 2>3 4>5"],
  ["counts above weights", "9 2\n1 2 7\n2 3 8\n", { header: 1 }, "1>2:7 2>3:8"],
  ["one count", "3\n1 2\n2 3\n", { header: 1 }, "1>2 2>3"],
  ["a size line", "3 3 3\n1 2 0.5\n2 3 1\n3 1 2\n", { header: 1 }, "1>2:0.5 2>3:1 3>1:2"],
  ["the size line of a pattern", "3 3 2\n1 2\n2 3\n", { header: 1 }, "1>2 2>3"],
  ["NA among numbers", "from,to\n1,2.0\n3,NA\n", { skipMissing: true }, "1>2"],
  ["NULL among names", "from,to\na,b\nb,NULL\n", { skipMissing: true }, "a>b"],
  ["an empty id", "from,to\n1,2\n,3\n", { skipMissing: true }, "1>2"],
  ["rounded ids", "from,to\n1.2E+17,5\n", { ids: "label" }, "120000000000000000>5"],
  ["a stray byte", latin1("a,b\nb\x85,a\n"), { encoding: "windows-1252" }, "a>b b…>a"],
  ["an adjacency list", "1 2 3 4\n2 3\n3\n", { format: "adjacency-list" }, "1>2 1>3 1>4 2>3"],
  ["one of names", "a b c\nb c\nc a\n", { format: "adjacency-list" }, "a>b a>c b>c c>a"],
  ["one with colons", "1: 2\n2: 1\n", { format: "adjacency-list" }, "1>2 2>1"],
  ["one of equal rows", "1 2 3\n2 1 3\n3 1 2\n", { format: "adjacency-list" }, "1>2 1>3 2>1 2>3 3>1 3>2"],
  ["a bare matrix", "0,1,0\n0,0,1\n1,0,0\n", { format: "adjacency-matrix" }, "0>1:1 1>2:1 2>0:1"],
  ["a matrix with a row of its own", "Trade,,\n,a,b\na,0,2\nb,3,0\nc,0,0\n", { format: "adjacency-matrix" }, "a>b:2 b>a:3"],
  ["an incidence matrix with units", "who,x,y,z\n,-,-,-\na,1,0,0\nb,0,2,0\n", { format: "incidence-matrix" }, "a>x:1 b>y:2"],
  ["one with groups of columns", "Who,Events,,\nwho,x,y,z\na,1,0,0\nb,0,2,0\n", { format: "incidence-matrix" }, "a>x:1 b>y:2"],
  ["one with its names last", "x,y,z,who\n1,0,0,a\n0,2,0,b\n0,0,3,c\n", { format: "incidence-matrix" }, "a>x:1 b>y:2 c>z:3"],
  ["a matrix with dashes", ",a,b\na,-,1\nb,2,-\n", { skipMissing: true }, "a>b:1 b>a:2"],
  ["a matrix of marks", ",a,b\na,FALSE,TRUE\nb,x,\n", { weight: false }, "a>b b>a"],
  ["an accent that is written in two ways", "Zoë,a\na,Zoe\u0308\n", { ids: "label" }, "Zoë>a a>Zoe\u0308"],
  ["full-width letters", "a,b\nb,ａ\n", { ids: "label" }, "a>b b>ａ"],
  ["an incidence matrix", "who,x,y,z\na,1,0,0\nb,0,2,0\n", { format: "incidence-matrix" }, "a>x:1 b>y:2"],
];

test.each(DOUBTS)("%s", async (_, file, cure, want) => {
  const said = await readQuietly(file).then(({ warnings }) => warnings.join(" "), String);
  expect(said).toContain(spelled(cure));
  const graph = await readQuietly(file, cure);
  expect(edgesOf(graph)).toBe(want);
  expect(graph.warnings.join(" ")).not.toContain(spelled(cure));
});

test.each(DOUBTS.filter(([, , { format }]) => format))(
  "%s is not hidden by ignoring weights",
  async (_, file, cure) => {
    const said = await readQuietly(file, { weight: false }).then(({ warnings }) => warnings.join(" "), String);
    expect(said).toContain(spelled(cure));
  },
);

test.each([
  "1 2\n2 3\n3 1\n",
  "0 1 5\n1 2 3\n2 0 1\n",
  "a b\nc d\nd e\n",
  "Ada,Bo\nBo,Cy\nCy,Ada\n",
  "from,to,km\nNA,ZA,3\nZA,BW,4\n",
  "user_id,friend_id\n1,2\n2,1\n",
  "id,parent_id,name\n1,2,x\n2,3,y\n",
  "author,paper,pages\nAda,Notes,3\nBo,Notes,4\n",
  "from,to,travel_time\n1,2,30\n",
  "Source,Target,Type,Id,Weight\na,b,Directed,0,4\n",
  "% sym positive\n1 2 5 1700000000\n",
  "1e+05 2\n2 3\n",
  "user,item,clicked\n0,x,0\n0,y,1\n0,z,0\n",
  "Zoe\u0308,m²\nm²,Zoe\u0308\n",
  latin1("from,to\nZo\xeb,\xc5sa\n"),
])("nothing is said of %j", async (file) => expect((await readQuietly(file)).warnings).toEqual([]));

test.each([
  ["Id,Label\n1,Ada\n2,Bo\n", /table of nodes/],
  ["Rome,Oslo\nOslo,1.29403E+18\n", /rounded/],
  [`${"1,2\n".repeat(300)}2,1.29403E+18\n`, /rounded/],
  ["1294030000000010000,1294030000000020000\n1294030000000030000,5\n", /rounded/],
  ["Source,Weight\na,1\nb,2\n", /named like a weight/],
  ["a,b,w,name\n0,1,5,x\n0,2,3,y\n0,3,1,z\n", /first two were taken/],
  ["San Jose Rome\nRome Oslo\n", /names hold spaces/],
  ["# a\nb 1\n# b\nc 2\n", /LGL/],
])("%j is doubted", async (file, warning) =>
  expect((await readQuietly(file)).warnings).toEqual([expect.stringMatching(warning)]),
);

// prettier-ignore
test.each([
  [",A,B\n,x,y\na,0,1\nb,2,0\n", { header: 2 }, "a>y:1 b>x:2"],
  [",A,B\nwho,x,y\na,0,1\nb,2,0\n", { header: 2 }, "a>y:1 b>x:2"],
  [",A,B\na,0,1\nb,2,0\n", { bipartite: true }, "a>B:1 b>A:2"],
  [",x,y\na,0,1\nb,0,0\nTotal,0,1\n", { header: true }, "a>y:1 Total>y:1"],
])("the matrix %j is doubted", async (file, cure, want) => {
  const format = "adjacency-matrix";
  expect(await readQuietly(file, { format }).then(({ warnings }) => warnings.join(" "), String)).toContain(spelled(cure));
  const graph = await readQuietly(file, { format, ...cure });
  expect([edgesOf(graph), graph.warnings]).toEqual([want, []]);
});

test("a refusal tells the doubt that is its likelier cause", () =>
  expectFault(readQuietly("k,1,5,OSL,BGO\nk,1,6,BGO,OSL\n"), 2, /columns: \[3, 4\].*Otherwise.*dup/));

test("warnings go to onWarning, or else to the process", async () => {
  const [emit, onWarning] = [vi.spyOn(process, "emitWarning").mockImplementation(() => {}), vi.fn()];
  const { warnings } = await readEdgeList(Buffer.from(RATINGS), { onWarning });
  expect([onWarning.mock.calls, emit.mock.calls]).toEqual([[warnings], []]);
  await readEdgeList(Buffer.from(RATINGS));
  expect(emit.mock.calls).toEqual([[`readEdgeList: ${warnings[0]}`, { code: "MSREP_DOUBTFUL_FILE" }]]);
  emit.mockRestore();
});

test("a bipartite graph has its own rows and columns", async () => {
  const { matrix, rowLabels, colLabels } = await readQuietly("9 5\n2 5\n2 9\n4 5\n", { bipartite: true });
  expect([matrix.shape, [...rowLabels], [...colLabels]]).toEqual([[3, 2], ["2", "4", "9"], ["5", "9"]]); // prettier-ignore
  expect(edgesOf(await readQuietly("% bip unweighted\n1 1\n", { bipartite: true }))).toBe("1>1");
  expect(fromEdges([[0, 4]], { bipartite: true, ids: "index" }).matrix.shape).toEqual([1, 5]);
  await expectFault(readQuietly("1 2\n", { bipartite: true, directed: false }), undefined, /bipartite/, "InvalidValue");
});

test.each(["\u00a0", "\u202f", "\u200b", "\u3000", "\ufeff"])(
  "the space %j around an id is no part of it",
  async (gap) => {
    for (const file of [`a,b\nb${gap},${gap}"a"${gap}\n`, `a b\nb ${gap} a${gap}\n`])
      expect(edgesOf(await readQuietly(file))).toBe("a>b b>a");
  },
);

// prettier-ignore
test.each([
  ["// by hand\ngraph\n{ a -- b }\n", 1, /Graphviz.*gv2gml/],
  ["DL n=3\nformat = edgelist1\n", 1, /UCINET.*Gephi/],
  ["<!DOCTYPE html>\n<html>\n", 1, /web page/],
  ['<?xml version="1.0"?>\n<svg/>', 2, /GraphML and GEXF/],
  ['{"source":1,"target":2}\n{"source":2,"target":3}\n', 2, /JSON Lines/],
  [latin1("\x80\x04\x95"), undefined, /pickle/],
  [latin1("MATLAB 7.3 MAT-file\0\0"), undefined, /MATLAB.*h5py/],
  [gzipSync("X\n\0\0\0\x03"), undefined, /of R/],
  ["[0, 0],[0, 1]\n", 1, /Tuples/],
  ["1 2\n2\u00a03\n", 2, /no-break space/],
  ["from,to,n\na,b,1\nTotal,,1\n", 3, /row of totals/],
  ["who,x,y,z\nunit,t,t,t\na,0,1,0\nb,1,0,1\n", 1, /format: "incidence-matrix"/],
  ["1::2::5\n1::3::4\n", 1, /delimiter: ":" } and { columns: \[0, 2\]/],
  ["1:2\n1:3\n", 1, /delimiter: ":"/],
  [latin1("Zo\xc3\xab\xff,b\n"), 1, /stray byte/],
])("the refusal of %j names the cause", (file, line, message) => expectFault(readQuietly(file), line, message));

test.each([
  ["%%MatrixMarket matrix coordinate real general\n", "\n"],
  ["1 2\n", "# a comment\n"],
  ["p sp 1 0\n", `c ${"x".repeat(999)}\n`],
  ["<graphml>", `<a/><!--${" ".repeat(999)}-->`],
  ['{"links":[', " "],
])("gzip of %j and then only filler is refused early", async (start, filler) => {
  const block = gzipSync(filler.repeat(2 ** 22 / filler.length));
  const file = Buffer.concat([gzipSync(start), ...Array(20).fill(block)]);
  await expectFault(readQuietly(file), undefined, /empty lines or comments/, "LimitExceeded");
});

test("unsigned values take the dtype that holds them", async () => {
  const read = (field, values) =>
    readMatrixMarket(
      Buffer.from(`%%MatrixMarket matrix array ${field} general\n${values.length} 1\n${values.join("\n")}`),
    );
  const values = [7n, 2n ** 60n + 1n, ...Array(120_000).fill(2n ** 62n), 2n ** 64n - 1n, 2n ** 60n];
  const A = await read("unsigned-integer", values);
  expect([A.dtype, A.toDense().flat()]).toEqual(["uint64", values]);
  expect((await read("unsigned-integer", [7])).dtype).toBe("float64");
  await expectFault(read("integer", [2n ** 63n]), 3, /dtype: "uint64"/);
});

test("a number that may have been rounded is no id", () => {
  expect(() => fromEdges([[1, -(2 ** 53)]])).toThrow(/string or a bigint/);
  expect(fromEdges([[1, 2 ** 53 - 1]]).labels.at(1)).toBe("9007199254740991");
});

test("pageRank tells a sum that overflows from an infinite weight", () => {
  const star = (weight) => Matrix.fromCOO({ nrows: 2, ncols: 2, rows: [0, 0], cols: [0, 1], values: [1e308, weight] });
  expect(() => pageRank(star(1e308))).toThrow(/sum overflows. Scale the weights down/);
  expect(() => pageRank(star(Infinity))).toThrow(/got Infinity/);
});
