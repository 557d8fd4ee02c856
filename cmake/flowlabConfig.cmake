# find_package(flowlab) gives the target flowlab::core.
include(CMakeFindDependencyMacro)
find_dependency(OpenMP COMPONENTS CXX)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(PkgConfig)
pkg_check_modules(cbc REQUIRED QUIET IMPORTED_TARGET cbc)
pkg_check_modules(xxhash REQUIRED QUIET IMPORTED_TARGET libxxhash)
include(${CMAKE_CURRENT_LIST_DIR}/flowlabTargets.cmake)
