#include "kinetics/sample.hpp"

#include "simd/target.hpp"

namespace eglass {
namespace {

const Model& with_kernels_chosen(const Model& model) {
  simd::apply_environment();
  return model;
}

}  // namespace

Sample::Sample(const Model& model, const SiteTable& table)
    : model_(with_kernels_chosen(model)), landscape_(model, table) {}

const HopTable& Sample::hop_table() const {
  if (!hop_table_) hop_table_.emplace(model_, landscape_);
  return *hop_table_;
}

}  // namespace eglass
