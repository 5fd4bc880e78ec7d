import { ENTRY_POINTS } from "./scripts/entry-points.mjs";

export default {
  entryPoints: ENTRY_POINTS.map(({ types }) => types.replace("dist", "src").replace(".d.ts", ".ts")),
  out: "docs/api",
  readme: "none",
  disableSources: true,
  excludeInternal: true,
  excludeExternals: true,
  treatWarningsAsErrors: true,
  validation: { notDocumented: true, notExported: true, invalidLink: true },
  // These work out result dtypes. Exporting them would freeze how that is done.
  intentionallyNotExported: [
    ...["Accepted", "Applied", "ArrayTypes", "Bindable", "DefinedRule", "DTypeOfScalar", "DTypeOfValues"],
    ...["Blocks", "Formats", "Joined", "Search"],
    ...["Fixed", "Holding", "Like", "Multiplied", "OrElse", "Promotions", "Summed", "WriteLike"],
  ],
};
