eglass_add_test(protocol_tests SOURCES observables_test.cpp task_test.cpp
  LIBRARIES eglass_protocol eglass_test_support)
