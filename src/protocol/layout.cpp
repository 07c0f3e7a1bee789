#include "protocol/layout.hpp"

#include <algorithm>
#include <array>

#include "kinetics/tally.hpp"
#include "protocol/schedule.hpp"

namespace eglass {
namespace {

constexpr const char* energy_unit = "e^2/(kappa a0)";

std::vector<double> evenly_spaced(double first, double step, std::size_t count) {
  std::vector<double> values(count);
  for (std::size_t k = 0; k < count; ++k) values[k] = first + step * static_cast<double>(k);
  return values;
}

std::size_t add_axis(StageLayout& layout, Axis axis) {
  layout.axes.push_back(std::move(axis));
  return layout.axes.size() - 1;
}

void add_series(StageLayout& layout, const Stage& stage, int dimensions) {
  const std::size_t time =
      add_axis(layout, {"time", stage.in_sweeps ? "sweeps" : "1/gamma",
                        "end of the interval, from the stage's start", interval_ends(stage)});
  const auto add = [&](const char* name, const char* units, const char* long_name) {
    layout.quantities.push_back({name, units, long_name, {time}});
  };
  const bool bulk = dimensions == 3;
  add("energy", energy_unit, "energy per site at the end of the interval");
  add("mean_energy", energy_unit, "energy per site, averaged over the interval");
  add("energy_variance", "(e^2/(kappa a0))^2", "variance in time of the energy per site");
  add("conductivity", bulk ? "kappa gamma" : "kappa gamma a0", "conductivity over the interval");
  add("dipole_x", "e a0", "dipole along x since the stage's start");
  add("dipole_y", "e a0", "dipole along y since the stage's start");
  if (bulk) add("dipole_z", "e a0", "dipole along z since the stage's start");
  add("hops", "1", "hops within the interval");
  add("power", bulk ? "gamma e^2/(kappa a0^4)" : "gamma e^2/(kappa a0^3)",
      "heat given to the phonons, per volume and time");
  add("chemical_potential", energy_unit, "chemical potential at the end of the interval");
  add("correlation", "1", "correlation of the occupation with that at the stage's start");
  if (stage.kind == StageKind::anneal) {
    add("bath_temperature", energy_unit, "temperature at the end of the interval");
  }
}

void add_dos(StageLayout& layout, const DosBins& bins) {
  const double width = 2 * bins.range / static_cast<double>(bins.bins);
  const std::size_t energy =
      add_axis(layout, {"site_energy", energy_unit, "site energy from the chemical potential",
                        evenly_spaced(-bins.range + width / 2, width, bins.bins)});
  layout.quantities.push_back(
      {"dos", "kappa a0/e^2", "density of states, per site and unit energy", {0, energy}, true});
  layout.quantities.push_back(
      {"occupied_dos", "kappa a0/e^2", "density of occupied states", {0, energy}, true});
}

void add_hop_lengths(StageLayout& layout) {
  const std::size_t length = add_axis(
      layout, {"hop_length", "a0", "hop length; the last bin holds all longer hops",
               evenly_spaced(Tally::length_bin / 2, Tally::length_bin, Tally::length_bins)});
  layout.quantities.push_back({"hop_lengths", "1", "hops of the stage, by length", {length}});
}

void add_state(StageLayout& layout, const Study& study) {
  std::size_t sites = 0;
  for (const Point& point : study.points) sites = std::max(sites, point.model.site_count());
  const std::size_t site =
      add_axis(layout, {"site", "1", "row of the site table", evenly_spaced(0, 1, sites)});
  layout.quantities.push_back({"occupation", "1", "occupation at the stage's end", {site}, true});
}

}  // namespace

std::size_t StageLayout::size_of(const Quantity& quantity) const {
  std::size_t size = 1;
  for (const std::size_t axis : quantity.axes) size *= axes[axis].values.size();
  return size;
}

std::vector<StageLayout> result_layout(const Study& study) {
  const Point& point = study.points.at(0);
  std::vector<StageLayout> layouts;
  for (std::size_t position = 0; position < point.protocol.size(); ++position) {
    const Stage& stage = point.protocol[position];
    if (!stage.recording) continue;
    StageLayout& layout = layouts.emplace_back();
    layout.name = stage.recording->name;
    layout.stage = position;
    layout.kind = stage.kind;
    layout.before_branch = position < study.branch_stage().value_or(0);
    add_series(layout, stage, point.model.dimensions);
    if (stage.recording->dos) add_dos(layout, study.dos);
    if (is_kinetic(stage)) add_hop_lengths(layout);
    if (stage.recording->save_state) add_state(layout, study);
  }
  return layouts;
}

std::string kind_name(StageKind kind) {
  constexpr std::array names{"thermalize", "evolve", "anneal", "quench", "branch", "inject"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace eglass
