find_package(HDF5 1.10.3 REQUIRED COMPONENTS C HL)

add_library(eglass_storage STATIC
  hdf5.cpp
)
target_include_directories(eglass_storage SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(eglass_storage PRIVATE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} fmt::fmt)
