# Headers are included as "flowlab/...", here as after installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/flowlab SYMBOLIC)

flowlab_sources(sources .)
if(NOT TARGET PkgConfig::cbc)
  list(FILTER sources EXCLUDE REGEX "/milp/cbc\\.cpp$")
endif()
add_library(flowlab_core STATIC ${sources})
flowlab_group_by_folder(flowlab_core)
add_library(flowlab::core ALIAS flowlab_core)
target_compile_features(flowlab_core PUBLIC cxx_std_20)
target_include_directories(flowlab_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
# SSE4 serves every x86 that is too old for AVX2, and AVX3 every later kind of AVX-512.
set(unused_targets HWY_SSSE3)
if(hwy_VERSION VERSION_GREATER_EQUAL 1.3)
  set(unused_targets "(HWY_SSE2|HWY_SSSE3|HWY_AVX3_DL|HWY_AVX3_ZEN4|HWY_AVX3_SPR|HWY_AVX10_2)")
endif()
target_compile_definitions(flowlab_core PRIVATE HWY_DISABLED_TARGETS=${unused_targets})
target_link_libraries(flowlab_core
  PUBLIC OpenMP::OpenMP_CXX fmt::fmt
  PRIVATE hwy::hwy xxHash::xxhash $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
if(TARGET PkgConfig::cbc)
  target_link_libraries(flowlab_core PRIVATE PkgConfig::cbc)
else()
  target_compile_definitions(flowlab_core PRIVATE FLOWLAB_WITHOUT_CBC)
endif()
# The C library has iconv, but where GNU libiconv is loaded, its header renames the calls.
find_library(ICONV_LIBRARY iconv)
if(ICONV_LIBRARY)
  target_link_libraries(flowlab_core PRIVATE ${ICONV_LIBRARY})
endif()
include(${PROJECT_SOURCE_DIR}/cmake/Workbooks.cmake)
