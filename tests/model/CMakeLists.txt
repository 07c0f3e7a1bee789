eglass_add_test(model_tests SOURCES model_test.cpp LIBRARIES eglass)
