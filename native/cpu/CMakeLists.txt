file(GLOB sources CONFIGURE_DEPENDS *.cpp interpreted/*.cpp ../io/*.cpp)
msrep_addon(cpu ${sources})
if(NOT MSVC)
  # Nearly every file reads these, which is a tenth of the build.
  target_precompile_headers(cpu PRIVATE <algorithm> <array> <atomic> <cmath> <functional> <memory> <numeric> <optional>
                            <stdexcept> <string> <vector>)
endif()

# The inner loops, once for each instruction set. processor.cpp tests for the same features at run time.
function(msrep_simd level)
  add_library(simd_${level} OBJECT simd/table.cpp simd/products.cpp simd/mxm.cpp simd/dense.cpp)
  target_link_libraries(simd_${level} PRIVATE msrep_common)
  target_compile_definitions(simd_${level} PRIVATE MSREP_ISA=${level})
  msrep_options(simd_${level} PRIVATE ${ARGN})
  target_link_libraries(cpu PRIVATE simd_${level})
endfunction()

# The compiler knows the target best: CMAKE_SYSTEM_PROCESSOR names the host under Rosetta and Visual Studio.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" MSREP_FOR_X64)
check_cxx_symbol_exists(__aarch64__ "" MSREP_FOR_ARM64)

msrep_simd(portable)
if(MSREP_FOR_X64)
  msrep_simd(avx2 -mavx2 -mbmi2)
  msrep_simd(avx512 -mavx2 -mbmi2 -mavx512f -mavx512vl -mavx512bw -mavx512dq -mprefer-vector-width=512)
elseif(MSREP_FOR_ARM64)
  # GCC's first scheduling pass moves all loads to the top of an unrolled loop, which drives the sums out of the registers.
  msrep_simd(neon -DMSREP_NEON $<$<CXX_COMPILER_ID:GNU>:-fno-schedule-insns>)
endif()
