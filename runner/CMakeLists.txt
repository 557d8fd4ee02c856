add_custom_target(flowlab_commit BYPRODUCTS commit.cpp
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
          -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.cpp -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/flowlab)
set_property(SOURCE build_info.cpp PROPERTY COMPILE_DEFINITIONS
  FLOWLAB_VERSION="${PROJECT_VERSION}" FLOWLAB_DATA_FROM_BIN="${data_from_bin}"
  FLOWLAB_COMPILER="${CMAKE_CXX_COMPILER_ID}-${CMAKE_CXX_COMPILER_VERSION}")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/flowlab-data)
foreach(folder analysis configs slurm)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/flowlab-data/${folder} SYMBOLIC)
endforeach()

flowlab_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(flowlab_runner STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp)
flowlab_group_by_folder(flowlab_runner)
target_include_directories(flowlab_runner PUBLIC ${PROJECT_SOURCE_DIR})
# The hot loops are in core, and this builds in much less time.
target_compile_options(flowlab_runner PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(flowlab_runner PUBLIC
  flowlab::core MPI::MPI_CXX HDF5::HDF5 Boost::program_options nlohmann_json::nlohmann_json
  tomlplusplus::tomlplusplus xxHash::xxhash)

add_executable(flowlab main.cpp)
target_link_libraries(flowlab PRIVATE flowlab_runner)
add_custom_command(TARGET flowlab POST_BUILD
                   COMMAND flowlab completion > ${PROJECT_BINARY_DIR}/completion.bash)
