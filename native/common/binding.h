// Turns `void kernel(Results&, Operand...)` into a JavaScript function, so that kernels know nothing of Node-API.
#pragma once

#include <napi.h>

#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "common/operands.h"
#include "common/program.h"
#include "common/semirings.h"

namespace msrep {

// fromJs(value, Tag<T>()) reads one argument. An addon adds overloads for its own types.

inline bool fromJs(Napi::Value value, Tag<bool>) { return value.As<Napi::Boolean>().Value(); }
inline double fromJs(Napi::Value value, Tag<double>) { return value.As<Napi::Number>().DoubleValue(); }
inline Index fromJs(Napi::Value value, Tag<Index>) { return value.As<Napi::Number>().Uint32Value(); }
inline std::string fromJs(Napi::Value value, Tag<std::string>) { return value.As<Napi::String>().Utf8Value(); }

inline Values fromJs(Napi::Value value, Tag<Values>) {
  Values values;
  if (value.IsUndefined()) return values;
  napi_typedarray_type type;
  if (napi_get_typedarray_info(value.Env(), value, &type, &values.size, &values.data, nullptr, nullptr) != napi_ok)
    throw Napi::TypeError::New(value.Env(), "expected a typed array");
  constexpr DType kByNapiType[] = {DType::int8,    DType::uint8, DType::uint8,  DType::int16,
                                   DType::uint16,  DType::int32, DType::uint32, DType::float32,
                                   DType::float64, DType::int64, DType::uint64};
  values.dtype = kByNapiType[type];
  return values;
}

template <class T>
Span<T> fromJs(Napi::Value value, Tag<Span<T>>) {
  const Values values = fromJs(value, Tag<Values>());
  if (values.data && values.dtype != dtypeOf<std::remove_const_t<T>>())
    throw Napi::TypeError::New(value.Env(), "expected another kind of typed array");
  return {values.as<T>(), values.size};
}

template <class T>
const T* fromJs(Napi::Value value, Tag<const T*>) {
  return fromJs(value, Tag<Span<const T>>()).data;
}

template <class T>
std::vector<T> fromJs(Napi::Value value, Tag<std::vector<T>>) {
  const Napi::Array array = value.As<Napi::Array>();
  std::vector<T> list(array.Length());
  for (uint32_t k = 0; k < list.size(); k++) list[k] = fromJs(array.Get(k), Tag<T>());
  return list;
}

inline Program fromJs(Napi::Value value, Tag<Program>) {
  const auto words = fromJs(value, Tag<Span<const uint32_t>>());
  return {reinterpret_cast<const Step*>(words.data), words.size * sizeof(uint32_t) / sizeof(Step)};
}

inline MonoidSpec fromJs(Napi::Value value, Tag<MonoidSpec>) {
  if (value.IsString()) return {fromJs(value, Tag<std::string>()), {}};
  return {"", fromJs(value, Tag<Program>())};
}

template <class T>
T field(Napi::Value object, const char* name) {
  return fromJs(object.As<Napi::Object>().Get(name), Tag<T>());
}

inline DType fromJs(Napi::Value value, Tag<DType>) {
  const std::string name = fromJs(value, Tag<std::string>());
  for (size_t index = 0; index < DTypes::size; index++)
    if (name == kDTypeNames[index]) return static_cast<DType>(index);
  return DType::uint8;  // bool
}

inline Dense fromJs(Napi::Value value, Tag<Dense>) {
  return {field<Index>(value, "size"), field<Values>(value, "values"), field<bool>(value, "iso"),
          field<const uint8_t*>(value, "present")};
}

inline Pattern fromJs(Napi::Value value, Tag<Pattern>) {
  if (value.IsUndefined()) return {0, 0, nullptr, nullptr};
  const auto ptr = field<Span<const Index>>(value, "ptr");
  return {Index(ptr.size - 1), ptr[ptr.size - 1], ptr.data, field<const Index*>(value, "idx")};
}

inline Entries fromJs(Napi::Value value, Tag<Entries>) {
  static const std::unordered_map<std::string, Format> kFormats = {{"csr", Format::csr},
                                                                   {"csc", Format::csc},
                                                                   {"coo", Format::coo},
                                                                   {"coo-col", Format::cooCol},
                                                                   {"coo-unsorted", Format::cooUnsorted}};
  const Entries entries{kFormats.at(field<std::string>(value, "format")),
                        field<Index>(value, "nrows"),
                        field<Index>(value, "ncols"),
                        field<Index>(value, "nnz"),
                        field<const Index*>(value, "ptr"),
                        field<const Index*>(value, "rows"),
                        field<const Index*>(value, "cols"),
                        field<Values>(value, "values")};
  if (entries.values.data && entries.values.size < entries.nnz)
    throw Napi::TypeError::New(value.Env(), "expected one value an entry");
  return entries;
}

inline Mask fromJs(Napi::Value value, Tag<Mask>) {
  if (value.IsUndefined()) return {nullptr, false};
  return {field<const uint8_t*>(value, "flags"), field<bool>(value, "complement")};
}

inline SemiringId fromJs(Napi::Value value, Tag<SemiringId>) {
  const size_t index = fromJs(value, Tag<Index>());
  if (index >= Semirings::size) throw Napi::RangeError::New(value.Env(), "no such semiring");
  return {index};
}

inline SemiringSpec fromJs(Napi::Value value, Tag<SemiringSpec>) {
  return {field<MonoidSpec>(value, "add"), field<Program>(value, "multiply"), field<DType>(value, "dtype")};
}

// The state of an addon in one JavaScript thread. An addon that keeps more derives from it.
struct Instance {
  Napi::FunctionReference allocate;  // (number of a dtype, length) => typed array

  virtual ~Instance() = default;
};

class JsResults final : public Results {
 public:
  explicit JsResults(Napi::Env env) : object_(Napi::Object::New(env)) {}

  Values array(const char* name, DType dtype, size_t length) override {
    const Napi::Env env = object_.Env();
    const Napi::Value array = env.GetInstanceData<Instance>()->allocate.Call(
        {Napi::Number::New(env, double(indexOf(dtype))), Napi::Number::New(env, double(length))});
    object_.Set(name, array);
    return fromJs(array, Tag<Values>());
  }

  void number(const char* name, double value) override { object_.Set(name, value); }

  Napi::Object object() const { return object_; }

 private:
  Napi::Object object_;
};

template <class... Operands, size_t... Positions>
Napi::Value callKernel(void (*kernel)(Results&, Operands...), const Napi::CallbackInfo& call,
                       std::index_sequence<Positions...>) {
  JsResults results(call.Env());
  try {
    kernel(results, fromJs(call[Positions], Tag<std::decay_t<Operands>>())...);
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw Napi::RangeError::New(call.Env(), "out of memory");
  } catch (const std::exception& error) {
    throw Napi::Error::New(call.Env(), error.what());
  }
  return results.object();
}

template <class... Operands>
void exportKernel(Napi::Object exports, const char* name, void (*kernel)(Results&, Operands...)) {
  const auto call = [kernel](const Napi::CallbackInfo& info) {
    return callKernel(kernel, info, std::index_sequence_for<Operands...>());
  };
  exports.Set(name, Napi::Function::New(exports.Env(), call, name));
}

inline void exportNames(Napi::Object exports, const char* name, const std::vector<std::string>& names) {
  Napi::Array list = Napi::Array::New(exports.Env());
  for (const std::string& each : names) list.Set(list.Length(), each);
  exports.Set(name, list);
}

// What every addon exports: Addon of src/executor/addon.ts. The environment takes `instance` over.
inline void exportBasics(Napi::Object exports, Instance* instance) {
  exports.Env().SetInstanceData(instance);
  const auto setAllocator = [instance](const Napi::CallbackInfo& call) {
    instance->allocate = Napi::Persistent(call[0].As<Napi::Function>());
  };
  exports.Set("setAllocator", Napi::Function::New(exports.Env(), setAllocator));
  exportNames(exports, "dtypes", {std::begin(kDTypeNames), std::end(kDTypeNames)});
  exportNames(exports, "semirings", semiringNames());
  exportNames(exports, "opcodes", opcodeNames());
}

}  // namespace msrep
