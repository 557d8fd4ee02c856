set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

flowlab_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(flowlab_runner STATIC ${sources})
target_include_directories(flowlab_runner PUBLIC ${PROJECT_SOURCE_DIR})
# The hot loops are in core, and this builds in much less time.
target_compile_options(flowlab_runner PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(flowlab_runner PUBLIC
  flowlab::core MPI::MPI_CXX HDF5::HDF5 Boost::program_options nlohmann_json::nlohmann_json
  tomlplusplus::tomlplusplus PkgConfig::xxhash)

add_executable(flowlab main.cpp)
target_link_libraries(flowlab PRIVATE flowlab_runner)
