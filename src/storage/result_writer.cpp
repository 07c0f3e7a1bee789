#include "storage/result_writer.hpp"

#include <fcntl.h>

#include <algorithm>

#include "storage/provenance.hpp"

namespace eglass {

ResultWriter::ResultWriter(const std::filesystem::path& path, const Study& study,
                           const Schema& schema)
    : study_(study),
      file_(path, hdf5::File::Mode::update),
      descriptor_(path, O_RDWR),
      done_(file_.dataset(done_name)) {
  for (const GroupSchema& group : schema) {
    if (!group.kind.empty()) {
      auto& arrays = stages_.emplace_back();
      for (const ArraySchema& array : group.arrays) {
        arrays.push_back({file_.group(group.name).dataset(array.name), array.shape});
      }
    }
  }
  const hdf5::Group resume = file_.group(resume_group);
  const auto find = [&](const char* name) {
    return resume.contains(name) ? std::optional(resume.dataset(name)) : std::nullopt;
  };
  trunk_done_ = find(trunk_done_name);
  trunk_state_ = find(trunk_state_name);
  initial_state_ = find(initial_state_name);
}

hdf5::Slab ResultWriter::Array::slab_of(const TaskIndex& index) const {
  hdf5::Slab slab{{index.point, index.sample, index.start, index.replica}, shape};
  slab.start.resize(shape.size(), 0);
  std::fill_n(slab.count.begin(), task_axes, 1);
  return slab;
}

hdf5::Slab ResultWriter::state_slab(const TaskIndex& index) const {
  return {{index.point, index.sample, index.start, 0, 0},
          {1, 1, 1, 1, study_.points[index.point].model.site_count()}};
}

Completion ResultWriter::completion() const {
  const std::scoped_lock lock(mutex_);
  return {done_.read_bytes(),
          trunk_done_ ? trunk_done_->read_bytes() : std::vector<std::uint8_t>{}};
}

Occupation ResultWriter::starting_state(const Job& job) const {
  const auto& states = job.part == Part::replica ? trunk_state_ : initial_state_;
  if (!states) {
    return {};
  }
  const std::scoped_lock lock(mutex_);
  return states->read_bytes(state_slab(job.index));
}

void ResultWriter::write(const Job& job, const std::vector<StageRecord>& records,
                         const Occupation& last_state) {
  const std::scoped_lock lock(mutex_);
  for (const StageRecord& record : records) {
    const std::vector<Array>& arrays = stages_.at(record.layout);
    for (std::size_t quantity = 0; quantity < arrays.size(); ++quantity) {
      arrays[quantity].dataset.write(arrays[quantity].slab_of(job.index),
                                     record.values.at(quantity));
    }
  }
  if (job.part == Part::trunk) {
    trunk_state_.value().write(state_slab(job.index), last_state);
  }
}

void ResultWriter::commit(const std::vector<Job>& jobs) {
  sync();
  const std::uint8_t mark = 1;
  for (const auto& [index, part] : jobs) {
    const std::scoped_lock lock(mutex_);
    (part == Part::trunk ? trunk_done_.value() : done_)
        .write({{index.point, index.sample, index.start, index.replica}, {1, 1, 1, 1}},
               std::span(&mark, 1));
  }
  sync();
}

void ResultWriter::sync() {
  {
    const std::scoped_lock lock(mutex_);
    file_.flush();
  }
  descriptor_.sync();
}

}  // namespace eglass
