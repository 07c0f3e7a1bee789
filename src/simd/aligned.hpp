#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <vector>

namespace eglass {

/// Storage that the kernels may read with aligned vector loads.
template <class T>
using AlignedVector = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

}  // namespace eglass
