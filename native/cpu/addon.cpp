// The CPU addon's entry.
#include "cpu/advance.h"
#include "cpu/arrange.h"
#include "cpu/dense.h"
#include "cpu/diagonals.h"
#include "cpu/instance.h"
#include "cpu/interpreted/products.h"
#include "cpu/kernels.h"
#include "cpu/leads.h"
#include "cpu/panels.h"
#include "cpu/pull_rows.h"
#include "cpu/rows.h"
#include "cpu/scan.h"
#include "cpu/simd.h"
#include "io/exports.h"

namespace msrep {

static Panels fromJs(Napi::Value value, Tag<Panels>) {
  using Narrow = Span<const uint16_t>;
  return {field<Indices>(value, "windowRows"),   field<Indices>(value, "emptyRows"),
          field<Indices>(value, "windowPanels"), field<Indices>(value, "headers"),
          field<Narrow>(value, "rows"),          field<Narrow>(value, "columns"),
          field<Values>(value, "values")};
}

static Diagonals fromJs(Napi::Value value, Tag<Diagonals>) {
  return {field<Index>(value, "nrows"),
          field<Span<const int32_t>>(value, "offsets"),
          field<Span<const int64_t>>(value, "valueStarts"),
          field<Indices>(value, "presence"),
          field<Values>(value, "values"),
          field<Indices>(value, "strayRows"),
          field<Indices>(value, "strayColumns"),
          field<Values>(value, "strayValues")};
}

static void multiply(Results& out, Team team, SemiringId semiring, const Entries& a, Indices cuts, const Dense& x,
                     Mask mask, bool knownPresence, const Index* leads) {
  const DenseProduct product{semiring, a, cuts, x, mask};
  a.rowBased() ? pull(out, team, product, knownPresence, leads) : scatter(out, team, product);
}

static void preparePages(Results& out, Values array) {
  adviseHugePages(array.data, array.size * widthOf(array.dtype));
  out.number("address", double(reinterpret_cast<uintptr_t>(array.data)));
  out.number("inHeap", isInHeap(array.data));
}

// A product whose second argument is the number of a compiled semiring, or a SemiringSpec to interpret.
template <class... Compiled, class... Interpreted>
static void exportProduct(Napi::Object exports, const char* name, void (*compiled)(Results&, Compiled...),
                          void (*interpreted)(Results&, Interpreted...)) {
  const auto call = [=](const Napi::CallbackInfo& info) {
    return info[1].IsNumber() ? callKernel(compiled, info, std::index_sequence_for<Compiled...>())
                              : callKernel(interpreted, info, std::index_sequence_for<Interpreted...>());
  };
  exports.Set(name, Napi::Function::New(exports.Env(), call, name));
}

static Napi::Object initialize(Napi::Env, Napi::Object exports) {
  exportBasics(exports, new CpuInstance);
  exports.Set("wantsHugePages", wantsHugePages());
  exports.Set("steer", Napi::Function::New(exports.Env(), steer));
  exportNames(exports, "simdLevels", simdLevels());
  exportKernel(exports, "useSimd", +[](Results&, const std::string& level) { useSimd(level); });
#define MSREP_EXPORT(kernel) exportKernel(exports, #kernel, kernel)
  MSREP_EXPORT(map), MSREP_EXPORT(reduce), MSREP_EXPORT(scan), MSREP_EXPORT(axpby);
  MSREP_EXPORT(combineFlags), MSREP_EXPORT(flagged), MSREP_EXPORT(compress), MSREP_EXPORT(expand);
  MSREP_EXPORT(unite), MSREP_EXPORT(match), MSREP_EXPORT(band), MSREP_EXPORT(recount), MSREP_EXPORT(takeRows);
  MSREP_EXPORT(build), MSREP_EXPORT(transpose), MSREP_EXPORT(symmetry);
  MSREP_EXPORT(buildLeads), MSREP_EXPORT(advanceByPush), MSREP_EXPORT(advanceByPull);
  MSREP_EXPORT(modeRows), MSREP_EXPORT(selectK), MSREP_EXPORT(broadcast), MSREP_EXPORT(mapEntries);
  MSREP_EXPORT(advanceOnLists), MSREP_EXPORT(pullRows);
  MSREP_EXPORT(patch), MSREP_EXPORT(concat), MSREP_EXPORT(reshape), MSREP_EXPORT(fullMatrix), MSREP_EXPORT(toArray);
  MSREP_EXPORT(buildPanels), MSREP_EXPORT(multiplyPanels), MSREP_EXPORT(buildDiagonals),
      MSREP_EXPORT(multiplyDiagonals);
  MSREP_EXPORT(parseRows), MSREP_EXPORT(preparePages);
#define MSREP_PRODUCT(kernel) exportProduct(exports, #kernel, kernel, interpreted::kernel)
  MSREP_PRODUCT(multiply), MSREP_PRODUCT(push), MSREP_PRODUCT(mxm), MSREP_PRODUCT(mxmMasked);
  MSREP_PRODUCT(mxmDense), MSREP_PRODUCT(mxmDots);
  return exports;
}

NODE_API_MODULE(cpu, initialize)

}  // namespace msrep
