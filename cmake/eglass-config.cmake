# eglass::eglass is a static library, so its users link what it links.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(hwy)
include("${CMAKE_CURRENT_LIST_DIR}/eglass-targets.cmake")
