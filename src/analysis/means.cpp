#include <array>
#include <cmath>

#include "analysis/reports.hpp"

namespace eglass::analysis {
namespace {

/// With fewer members, their scatter says too little to reveal a drift.
constexpr std::size_t members_for_drift = 10;

/// The recorded intervals of the window. A stage that stopped early has NaN in the rest.
std::vector<Weighted> series_of(StageView& view, const std::string& quantity, TaskIndex task) {
  const Values values = view.read(quantity, task);
  std::vector<Weighted> series;
  for (std::size_t k = view.window().first; k < view.window().last; ++k) {
    if (std::isfinite(values[k])) series.push_back({values[k], view.weight(k)});
  }
  return series;
}

Estimate drift_of(StageView& view, const Group& group, const std::string& quantity) {
  double tasks = 0;
  const Members members = view.collect(group, 3, [&](TaskIndex task, const Record& record) {
    const Estimate drift = late_minus_early(series_of(view, quantity, task));
    const double variance = square(drift.standard_error);
    record(std::array{drift.value, variance, square(variance) / drift.dof}, 1);
    tasks += std::isfinite(drift.value) ? 1 : 0;
  });
  const Estimate between = members.mean(0);
  if (members.count(0) >= members_for_drift) return between;
  const std::vector<double> mean = members.means();
  const double dof = mean[2] > 0 ? tasks * square(mean[1]) / mean[2] : infinity;
  // Members that disagree reveal a slow fluctuation, which the noise within each would miss.
  return {mean[0], std::fmax(std::sqrt(mean[1] / tasks), between.standard_error), dof};
}

void add_drift(const Estimate& energy, const Estimate& conductivity, Findings& findings) {
  std::string verdict = energy.significant() ? "energy" : "";
  if (conductivity.significant()) verdict += verdict.empty() ? "conductivity" : "+conductivity";
  if (!verdict.empty()) {
    findings.note(
        "The mean of a drifting quantity depends on how long the stage lasted, and a drifting "
        "energy gives no specific heat. "
        "--series shows its course, and --from leaves out the beginning.");
  } else {
    verdict = std::isnan(energy.p_value()) ? "untested" : "no";
  }
  Table& table = findings.results;
  table.set({"drifting", "what still drifts", Unit::none, Role::remark}, verdict);
  table.set({"energy_drift", "late minus early energy", Unit::energy, Role::detail}, energy);
  table.set(
      {"conductivity_drift", "late minus early conductivity", Unit::conductivity, Role::detail},
      conductivity);
}

}  // namespace

std::vector<double> interval_means(StageView& view, const Heading& quantity, TaskIndex task) {
  if (quantity.name == headings::fermi_dos.name) return view.fermi_dos(task);
  const bool has_mean = quantity.name == headings::energy.name && view.length(0) > 0;
  const Values values = view.read(has_mean ? "mean_energy" : std::string(quantity.name), task);
  return {values.begin(), values.end()};
}

Members collect_mean(StageView& view, const Group& group, const Heading& quantity, Window window) {
  return view.collect(group, 1, [&](TaskIndex task, const Record& record) {
    const std::vector<double> values = interval_means(view, quantity, task);
    for (std::size_t k = window.first; k < window.last; ++k) {
      if (std::isfinite(values[k])) record({&values[k], 1}, view.weight(k));
    }
  });
}

void report_means(StageView& view, Findings& findings) {
  const StoredStage& stage = view.stage();
  const bool steady_bath = stage.kind == "evolve" || stage.kind == "thermalize";
  const std::array columns{headings::energy,
                           headings::conductivity,
                           headings::hop_rate,
                           headings::acceptance,
                           Heading{"specific_heat", "specific heat per site, in kB"},
                           headings::power,
                           headings::chemical_potential};
  constexpr std::size_t hop_rate_feature = 2;
  for (const Group& group : view.groups(view.request().by)) {
    const Estimate energy_drift = drift_of(view, group, "mean_energy");
    const double sites = view.parameter("site_count", group.point);
    // The variance of an energy that drifts, or that a strong field heats, is no specific heat.
    const double temperature = view.parameter("temperature", group.point);
    const double hop = std::fmax(1.0, view.parameter("localization_length", group.point));
    const bool ohmic = 3 * std::abs(view.parameter("field", group.point)) * hop <= temperature;
    const double per_variance =
        steady_bath && ohmic && !energy_drift.significant() ? sites / square(temperature) : missing;
    const auto measure = [&](TaskIndex task, const Record& record) {
      const double mean = independent_mean(series_of(view, "mean_energy", task)).value;
      const Values energy = view.read(view.length(0) > 0 ? "mean_energy" : "energy", task);
      const Values conductivity = view.read("conductivity", task);
      const Values hops = view.read("hops", task);
      const Values variance = view.read("energy_variance", task);
      const Values power = view.read("power", task);
      const Values level = view.read("chemical_potential", task);
      for (std::size_t k = view.window().first; k < view.window().last; ++k) {
        if (std::isnan(energy[k])) continue;
        const double rate = hops[k] / (sites * view.length(k));
        record(
            std::array{energy[k], conductivity[k], stage.in_sweeps ? missing : rate,
                       stage.in_sweeps ? rate : missing,
                       per_variance * (variance[k] + square(energy[k] - mean)), power[k], level[k]},
            view.weight(k));
      }
    };
    const Members members = view.collect(group, columns.size(), measure);
    Table& table = findings.results;
    view.label(table, group);
    for (std::size_t i = 0; i < columns.size(); ++i) table.set(columns.at(i), members.mean(i));
    if (members.mean(hop_rate_feature).value == 0) {
      table.set(headings::conductivity, Estimate{});
      findings.note("A stage without a single hop has no conductivity: it needs more time.");
    }
    table.set({"tasks", "finished tasks", Unit::none, Role::remark}, view.tasks(group).size());
    StageView::label_errors(table, members);
    add_drift(energy_drift, drift_of(view, group, "conductivity"), findings);
  }
}

}  // namespace eglass::analysis
