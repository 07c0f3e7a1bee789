add_library(eglass_protocol STATIC
  layout.cpp
  schedule.cpp
  streams.cpp
  study.cpp)
target_link_libraries(eglass_protocol PUBLIC eglass PRIVATE fmt::fmt)
