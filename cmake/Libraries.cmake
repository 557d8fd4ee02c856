# Finds every library, and names all that are missing at once.
set(missing "")
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost describes itself
endif()

macro(flowlab_require package advice)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    string(APPEND missing " * ${advice}\n")
  endif()
endmacro()

if((CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  string(APPEND missing
         " * GCC 11, clang 14 or later: ${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}.\n"
         "   CMake remembers its compiler, so delete ${PROJECT_BINARY_DIR} when you have another.\n")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
flowlab_require(OpenMP "OpenMP for this compiler (with clang, libomp-dev on Debian)" COMPONENTS CXX)
flowlab_require(MPI "MPI (a module such as OpenMPI; libopenmpi-dev on Debian)" COMPONENTS CXX)
flowlab_require(HDF5 "HDF5 (a module such as HDF5; libhdf5-dev on Debian)" COMPONENTS C)
flowlab_require(Boost
  "Boost.Program_options (a module such as Boost; libboost-program-options-dev on Debian)"
  COMPONENTS program_options)
find_package(PkgConfig QUIET)

set(FLOWLAB_MILP AUTO CACHE STRING "Build milp, which needs CBC: ON, OFF, or AUTO for where it is found")
string(TOUPPER "${FLOWLAB_MILP}" milp_choice)
# Newer releases of CBC do not pass on the libraries below it, which we call too.
set(cbc_modules cbc osi-clp clp osi coinutils)
if(FLOWLAB_MILP AND PKG_CONFIG_FOUND)
  pkg_check_modules(cbc QUIET IMPORTED_TARGET GLOBAL ${cbc_modules})
endif()
if(NOT TARGET PkgConfig::cbc)
  unset(cbc_FOUND CACHE)
  if(milp_choice STREQUAL "AUTO")
    message(NOTICE "pkg-config finds no CBC, so flowlab is built without the algorithm milp.")
  elseif(FLOWLAB_MILP)
    string(APPEND missing " * CBC and pkg-config, for -DFLOWLAB_MILP=ON (coinor-libcbc-dev on Debian)\n")
  endif()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/SmallLibraries.cmake)

if(missing)
  message(FATAL_ERROR "To build flowlab, you still need:\n${missing}"
                      "Load their modules, or name their prefixes in CMAKE_PREFIX_PATH, and try "
                      "again. See docs/installation.md.")
endif()
