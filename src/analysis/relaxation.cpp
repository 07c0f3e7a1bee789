// After an injection of dn electrons per area, the excess energy per area is dn / (8 pi sigma0 t).

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/fits.hpp"
#include "analysis/reports.hpp"

namespace eglass::analysis {
namespace {

using std::numbers::pi;

/// The features are three curves, each followed by its mean over the second half of the stage.
enum Curve : std::size_t { energy, conductivity, fermi_dos, curve_count };

Members collect_curves(StageView& view, const Group& group) {
  const std::vector<double>& time = view.stage().time;
  std::vector<double> features;
  const auto append = [&](Values curve, Values averaged) {
    Average tail(1);
    for (std::size_t k = 0; k < time.size(); ++k) {
      if (time[k] > time.back() / 2) tail.add(averaged.subspan(k, 1), view.length(k));
    }
    features.insert(features.end(), curve.begin(), curve.end());
    features.push_back(tail.take()[0]);
  };
  return view.collect(group, curve_count * (time.size() + 1),
                      [&](TaskIndex task, const Record& record) {
                        features.clear();
                        append(view.read("energy", task), view.read("mean_energy", task));
                        const Values current = view.read("conductivity", task);
                        append(current, current);
                        const std::vector<double> dos = view.fermi_dos(task);
                        append(dos, dos);
                        record(features, 1);
                      });
}

/// The share of the law that a periodic box holds: (x / 2 pi) sum exp(-x |m|) / |m| over whole
/// vectors m != 0, for x = 8 pi^2 sigma0 t / L.
double share_in_box(double x) {
  if (!(x > 0)) return missing;
  // By Poisson's summation formula; within 1e-5.
  if (x < 0.5) return 1 + x * (-3.900265 + x * (1 - 0.114412 * x)) / (2 * pi);
  const int reach = 1 + static_cast<int>(25 / x);
  double quadrant = 0;
  for (int i = 1; i <= reach; ++i) {
    for (int j = 0; j <= reach; ++j) quadrant += std::exp(-x * std::hypot(i, j)) / std::hypot(i, j);
  }
  return 4 * quadrant * x / (2 * pi);
}

/// Formulas of the features of one point.
struct Relaxation {
  Values time;
  double sites_per_volume = 1;
  double side = 1;
  double injected = 0;  ///< |dn|
  bool law_applies = true;
  std::size_t early_intervals = 1;

  [[nodiscard]] std::size_t index(Curve curve, std::size_t k) const {
    return curve * (time.size() + 1) + k;
  }
  [[nodiscard]] std::size_t final_index(Curve curve) const { return index(curve, time.size()); }
  [[nodiscard]] double excess(Values x, std::size_t k) const {
    return (x[index(energy, k)] - x[final_index(energy)]) * sites_per_volume;
  }
  [[nodiscard]] double law(Values x, std::size_t k) const {
    return law_applies ? injected / (8 * pi * x[final_index(conductivity)] * time[k]) : missing;
  }
  [[nodiscard]] double law_in_box(Values x, std::size_t k) const {
    return law(x, k) * share_in_box(8 * pi * pi * x[final_index(conductivity)] * time[k] / side);
  }
  [[nodiscard]] double ratio(Values x, Curve curve, std::size_t k) const {
    return x[index(curve, k)] / x[final_index(curve)];
  }

  /// How far the curve starts from its final value. The first intervals are too short to show a
  /// current, so the conductivity is averaged while the energy has half of its excess or more.
  [[nodiscard]] double first_deviation(Values x, Curve curve) const {
    double sum = x[index(curve, 0)] * time[0];
    std::size_t k = 1;
    for (; curve == conductivity && k < early_intervals; ++k) {
      sum += x[index(curve, k)] * (time[k] - time[k - 1]);
    }
    return sum / time[k - 1] - x[final_index(curve)];
  }

  /// The mean of excess / law, p in excess ~ t^-p, and the mean of excess / law_in_box.
  [[nodiscard]] std::vector<double> fit(Values x, Window window) const {
    const Values t = time.subspan(window.first, window.size());
    std::vector<double> flattened;  // Times t, so that every point counts alike.
    double amplitude = 0;
    double in_box = 0;
    for (std::size_t k = window.first; k < window.last; ++k) {
      flattened.push_back(excess(x, k) * time[k]);
      amplitude += excess(x, k) / law(x, k);
      in_box += excess(x, k) / law_in_box(x, k);
    }
    const PowerLaw rest = fit_power_law(
        t, flattened, [&](std::size_t k, double p) { return std::pow(t[k], p); }, -8, 8);
    const auto count = static_cast<double>(window.size());
    return {amplitude / count, 1 - rest.exponent, in_box / count};
  }
};

/// When `remaining` falls to `share`, after it was last surely above. The interval is from the same
/// moment for the edges of its error band.
Estimate crossing_time(Values time, const std::vector<Estimate>& remaining, double share) {
  std::optional<std::size_t> last_above;
  for (std::size_t k = 0; k < remaining.size(); ++k) {
    const Estimate beyond{remaining[k].value - share, remaining[k].standard_error,
                          remaining[k].dof};
    if (beyond.value > 0 && beyond.significant()) last_above = k;
  }
  if (!last_above) return {};
  const auto crossing = [&](double errors) {
    const auto height = [&](std::size_t k) {
      return remaining[k].value - share + errors * remaining[k].error();
    };
    for (std::size_t k = *last_above + 1; k < remaining.size(); ++k) {
      if (height(k) > 0) continue;
      return time[k - 1] + (time[k] - time[k - 1]) * height(k - 1) / (height(k - 1) - height(k));
    }
    return missing;
  };
  // Every curve meets its own final value in the end, which says nothing.
  if (crossing(0) > time.back() / 3) return {};
  return with_interval(crossing(0), crossing(-1), crossing(1));
}

/// When only `share` of the curve's first deviation from its final value is left.
Estimate settling_time(const StageView& view, const Relaxation& relaxation, const Members& members,
                       Curve curve, double share) {
  const auto first = [&](Values x) { return std::vector{relaxation.first_deviation(x, curve)}; };
  if (!members.derive(first)[0].significant()) return {};
  const Values ends = relaxation.time;
  const std::vector<Estimate> remaining = members.derive([&](Values x) {
    const double whole = relaxation.first_deviation(x, curve);
    std::vector<double> shares;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      shares.push_back((x[relaxation.index(curve, k)] - x[relaxation.final_index(curve)]) / whole);
    }
    return shares;
  });
  // The energy is that of an interval's end, and the others are its averages.
  std::vector<double> time(ends.begin(), ends.end());
  for (std::size_t k = 0; k < ends.size() && curve != energy; ++k) {
    time[k] = (view.time_before(k) + ends[k]) / 2;
  }
  return crossing_time(time, remaining, share);
}

/// From when the relaxed length, 4 pi sigma0 t, spans a few sites, until the box halves the law.
Window fit_window(const StageView& view, std::size_t point, double final_conductivity) {
  const Request& request = view.request();
  const double latest = std::max(1.0, view.parameter("size", point) / (8 * pi * pi));
  const double from = request.from.value_or(0.25 / final_conductivity);
  const double to = request.to.value_or(latest / final_conductivity);
  return from < to ? view.window_between(from, to) : Window{};
}

}  // namespace

double last_injection(const StageView& view, std::size_t point) {
  const double now = view.parameter("injected", point);
  double before = 0;
  for (const StoredStage& stage : view.file().stages()) {
    const StoredParameter* injected = stage.parameter("injected");
    if (injected == nullptr || stage.position >= view.stage().position) continue;
    if (injected->values[point] != now) before = injected->values[point];
  }
  return std::isnan(now) ? 0 : now - before;
}

void report_relaxation(StageView& view, Findings& findings) {
  const Values time = view.stage().time;
  const bool planar_coulomb = view.dimensions() == 2 && view.interaction() == Interaction::coulomb;
  for (const Group& group : view.groups(view.request().by)) {
    const double volume = view.parameter("volume", group.point);
    const double injected = std::abs(last_injection(view, group.point)) / volume;
    const bool gated = std::isfinite(view.parameter("gate_distance", group.point));
    Relaxation relaxation{time, view.parameter("site_count", group.point) / volume,
                          view.parameter("size", group.point), injected,
                          injected > 0 && !gated && planar_coulomb};
    const Members members = collect_curves(view, group);
    const std::vector<double> means = members.means();
    for (std::size_t& k = relaxation.early_intervals; k < time.size(); ++k) {
      if (!(relaxation.excess(means, k) > relaxation.excess(means, 0) / 2)) break;
    }
    const auto each_time = [&](const auto& formula) {
      return members.derive([&](Values x) {
        std::vector<double> values;
        for (std::size_t k = 0; k < time.size(); ++k) values.push_back(formula(x, k));
        return values;
      });
    };
    const auto ratio_of = [&](Curve curve) {
      return each_time([&](Values x, std::size_t k) { return relaxation.ratio(x, curve, k); });
    };
    const auto excess = each_time([&](Values x, std::size_t k) { return relaxation.excess(x, k); });
    const auto current = ratio_of(conductivity);
    const auto gap = ratio_of(fermi_dos);

    const Estimate sigma0 = members.mean(relaxation.final_index(conductivity));
    const Window window = fit_window(view, group.point, sigma0.value);
    std::vector<Estimate> fit = members.derive([&](Values x) { return relaxation.fit(x, window); });
    if (fit[0].p_value() >= significance) fit[1] = {};
    if (window.size() < 2) findings.note("Too few times to fit: choose them with --from and --to.");
    if (window.size() > 0 && 4 * time[window.last - 1] > time.back()) {
      findings.note(
          "The stage ends soon after the fitted times, so its final energy may still hold some "
          "excess. That lowers the amplitude and raises the exponent.");
    }
    if (!relaxation.law_applies) {
      findings.note("The law needs an injection, two dimensions and an unscreened interaction.");
    }

    Table& table = findings.results;
    view.label(table, group);
    table.set({"amplitude", "excess energy over the law, in the fitted times"}, fit[0]);
    table.set({"exponent", "p in t^-p"}, fit[1]);
    table.set({"amplitude_in_box", "the same as amplitude, for the law in this box"}, fit[2]);
    table.set({"final_conductivity", "sigma0, over the second half", Unit::conductivity}, sigma0);
    table.set({"final_energy", "energy per site, over the second half", Unit::energy},
              members.mean(relaxation.final_index(energy)));
    const auto settles = [&](std::string_view name, Curve curve) {
      table.set({name, "sigma0 t at which a tenth of the first deviation is left", Unit::length},
                settling_time(view, relaxation, members, curve, 0.1).scaled(sigma0.value));
    };
    settles("energy_settles", energy);
    settles("conductivity_settles", conductivity);
    settles("gap_settles", fermi_dos);
    table.set({"energy_saturates", "sigma0 t at which a hundredth is left", Unit::length},
              settling_time(view, relaxation, members, energy, 0.01).scaled(sigma0.value));
    table.set({"injected_density", "injected charges per volume", Unit::density, Role::remark},
              injected);
    table.set({"fit_from", "first time fitted", Unit::time, Role::remark},
              window.size() > 0 ? time[window.first] : missing);
    table.set({"fit_to", "last time fitted", Unit::time, Role::remark},
              window.size() > 0 ? time[window.last - 1] : missing);
    StageView::label_errors(table, members);

    for (std::size_t k = 0; k < time.size() && view.request().curve; ++k) {
      Table& curve = findings.curve;
      view.label(curve, group);
      curve.set(view.time_heading(), time[k]);
      curve.set({"scaled_time", "sigma0 t", Unit::length}, sigma0.value * time[k]);
      curve.set({"excess_energy", "excess energy per volume", Unit::energy_density}, excess[k]);
      curve.set({"law", "dn / (8 pi sigma0 t)", Unit::energy_density}, relaxation.law(means, k));
      curve.set(
          {"law_in_box", "the same, summed over the waves that fit the box", Unit::energy_density},
          relaxation.law_in_box(means, k));
      curve.set({"conductivity_ratio", "conductivity over its final value"}, current[k]);
      curve.set({"fermi_dos_ratio", "density at the Fermi level over its final value"}, gap[k]);
    }
  }
}

}  // namespace eglass::analysis
