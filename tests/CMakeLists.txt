find_package(GTest REQUIRED)

flowlab_sources(sources support)
add_library(flowlab_test_support STATIC ${sources})
flowlab_group_by_folder(flowlab_test_support)
target_include_directories(flowlab_test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(flowlab_test_support PRIVATE
  FLOWLAB_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
target_link_libraries(flowlab_test_support PUBLIC flowlab::core PRIVATE nlohmann_json::nlohmann_json)

# One program per folder, named after it: core/model gives test_model.
function(flowlab_test_folder folder library)
  flowlab_sources(sources ${folder})
  get_filename_component(name ${folder} NAME)
  add_executable(test_${name} ${sources})
  flowlab_group_by_folder(test_${name})
  # Optimising test code takes longer than running it.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE ${library} flowlab_test_support GTest::gtest_main)
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} core/* runner)
foreach(folder ${folders})
  if(folder STREQUAL "runner")
    flowlab_test_folder(${folder} flowlab_runner)
  else()
    flowlab_test_folder(${folder} flowlab::core)
  endif()
endforeach()

# One program per file: bench/kernels.cpp gives bench_kernels.
flowlab_sources(sources bench)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_link_libraries(bench_${name} PRIVATE flowlab_test_support)
endforeach()
