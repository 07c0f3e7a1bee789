#include "protocol/recorder.hpp"

#include <algorithm>
#include <limits>

#include "protocol/chemical_potential.hpp"
#include "protocol/schedule.hpp"

namespace eglass {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

std::size_t index_of(const StageLayout& layout, std::string_view name) {
  return std::ranges::find(layout.quantities, name, &Quantity::name) - layout.quantities.begin();
}

}  // namespace

StageRecord empty_record(const std::vector<StageLayout>& layouts, std::size_t layout) {
  StageRecord record{layout, {}};
  for (const Quantity& quantity : layouts[layout].quantities) {
    record.values.emplace_back(layouts[layout].size_of(quantity), missing);
  }
  return record;
}

void transfer_record(Archive& archive, const StageLayout& layout, StageRecord& record) {
  std::vector<std::string> names;
  for (const Quantity& quantity : layout.quantities) names.push_back(quantity.name);
  archive(names);
  for (const std::string& name : names) {
    const std::size_t index = index_of(layout, name);
    Archive::require(index < record.values.size());
    std::vector<double>& values = record.values[index];
    const std::size_t size = values.size();
    archive(values);
    // The site axis lengthens when a study gains a larger sample.
    Archive::require(values.size() == size || (name == "occupation" && values.size() < size));
    values.resize(size, missing);
  }
}

Recorder::Recorder(const System& system, const Stage& stage, DosBins bins,
                   const StageLayout& layout, StageRecord record)
    : system_(system),
      stage_(stage),
      bins_(bins),
      layout_(layout),
      record_(std::move(record)),
      initial_(system.electrons().occupation()),
      counts_(find("dos") != nullptr ? 2 * bins.bins : 0) {}

std::vector<double>* Recorder::find(std::string_view name) {
  const std::size_t index = index_of(layout_, name);
  return index < record_.values.size() ? &record_.values[index] : nullptr;
}

void Recorder::snapshot(double temperature) {
  if (!counts_.empty()) add_to_histograms(temperature);
}

double Recorder::add_to_histograms(double temperature) {
  const Electrons& electrons = system_.electrons();
  const std::vector<double> energies = electrons.site_energies();
  const double mu = chemical_potential(energies, electrons.count(), temperature);
  if (counts_.empty()) return mu;
  const std::vector<Slot>& slots = electrons.landscape().sites().slots();
  const auto bins = static_cast<double>(bins_.bins);
  const double per_energy = bins / (2 * bins_.range);
  for (std::size_t site = 0; site < energies.size(); ++site) {
    const double bin = (energies[site] - mu + bins_.range) * per_energy;
    if (bin >= 0 && bin < bins) {
      ++counts_[2 * static_cast<std::size_t>(bin) +
                static_cast<std::size_t>(electrons.occupied(slots[site]))];
    }
  }
  snapshots_ += std::isnan(mu) ? missing : 1;
  return mu;
}

/// sum (n - nu)(n0 - nu) / (N nu (1 - nu))
double Recorder::correlation() const {
  const Occupation now = system_.electrons().occupation();
  int common = 0;
  for (std::size_t site = 0; site < now.size(); ++site) common += now[site] & initial_[site];
  const double nu = system_.electrons().filling();
  if (nu == 0 || nu == 1) return missing;
  return (common / static_cast<double>(now.size()) - nu * nu) / (nu * (1 - nu));
}

void Recorder::finish_interval(std::size_t interval, double duration, double temperature,
                               const Tally& tally) {
  const auto store = [&](std::string_view name, double value) {
    if (std::vector<double>* series = find(name)) (*series)[interval] = value;
  };
  const auto sites = static_cast<double>(system_.model().site_count());
  const double energy = system_.electrons().energy();
  store("energy", energy / sites);
  store("mean_energy", tally.mean_energy() / sites);
  store("energy_variance", tally.energy_variance() / (sites * sites));
  store("hops", static_cast<double>(tally.hops - earlier_hops_));
  store("chemical_potential", add_to_histograms(temperature));
  store("correlation", correlation());
  store("bath_temperature", temperature);
  if (is_kinetic(stage_)) {
    const double shift = tally.dipole[0] - earlier_dipole_;
    const double extent = system_.model().volume() * duration;
    store("dipole_x", tally.dipole[0]);
    store("dipole_y", tally.dipole[1]);
    store("dipole_z", tally.dipole[2]);
    if (duration > 0)
      store("power", (stage_.field * shift - (energy - tally.reference_energy)) / extent);
    if (duration > 0 && stage_.field != 0) store("conductivity", shift / (stage_.field * extent));
  }
  earlier_hops_ = tally.hops;
  earlier_dipole_ = tally.dipole[0];

  if (counts_.empty()) return;
  const double weight = static_cast<double>(bins_.bins) / (2 * bins_.range * sites * snapshots_);
  double* all = &(*find("dos"))[interval * bins_.bins];
  double* occupied = &(*find("occupied_dos"))[interval * bins_.bins];
  for (std::size_t bin = 0; bin < bins_.bins; ++bin) {
    all[bin] = weight * (counts_[2 * bin] + counts_[2 * bin + 1]);
    occupied[bin] = weight * counts_[2 * bin + 1];
  }
  std::ranges::fill(counts_, 0);
  snapshots_ = 0;
}

StageRecord Recorder::finish(const Tally& tally) {
  if (std::vector<double>* lengths = find("hop_lengths")) {
    std::ranges::copy(tally.hop_lengths, lengths->begin());
  }
  if (std::vector<double>* state = find("occupation")) {
    std::ranges::copy(system_.electrons().occupation(), state->begin());
  }
  return std::move(record_);
}

void Recorder::transfer(Archive& archive) {
  const std::size_t sites = initial_.size();
  const std::size_t bins = counts_.size();
  archive(initial_, earlier_hops_, earlier_dipole_, snapshots_, counts_);
  Archive::require(initial_.size() == sites && counts_.size() == bins);
  transfer_record(archive, layout_, record_);
}

}  // namespace eglass
