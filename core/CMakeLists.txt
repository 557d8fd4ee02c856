find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(cbc REQUIRED IMPORTED_TARGET GLOBAL cbc)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

# Headers are included as "flowlab/...", here as after installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/flowlab SYMBOLIC)

flowlab_sources(sources .)
add_library(flowlab_core STATIC ${sources})
flowlab_group_by_folder(flowlab_core)
add_library(flowlab::core ALIAS flowlab_core)
target_compile_features(flowlab_core PUBLIC cxx_std_20)
target_include_directories(flowlab_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
# SSE4 serves every x86 that is too old for AVX2.
target_compile_definitions(flowlab_core PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
target_link_libraries(flowlab_core
  PUBLIC OpenMP::OpenMP_CXX fmt::fmt
  PRIVATE hwy::hwy PkgConfig::cbc PkgConfig::xxhash $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
