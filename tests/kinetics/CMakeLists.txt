eglass_add_test(kinetics_tests
  SOURCES engines_test.cpp exact_test.cpp rearranging_test.cpp reference_values_test.cpp
  LIBRARIES eglass_test_support)
