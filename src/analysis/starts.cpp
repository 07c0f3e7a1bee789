// How the starts of one sample differ: the mark of distinct pseudoground states.

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/fits.hpp"
#include "analysis/reports.hpp"

namespace eglass::analysis {
namespace {

Estimate mean_fermi_dos(StageView& view, const Group& start) {
  const auto measure = [&](TaskIndex task, const Record& record) {
    const std::vector<double> dos = view.fermi_dos(task);
    for (std::size_t k = view.window().first; k < view.window().last; ++k) {
      record({&dos[k], 1}, view.weight(k));
    }
  };
  return view.collect(start, 1, measure).mean(0);
}

Estimate mean_energy(StageView& view, const Group& start) {
  return collect_mean(view, start, view.length(0) > 0 ? "mean_energy" : "energy").mean(0);
}

/// A one-way analysis of variance, with every result relative to the mean.
void add_spread(Table& table, const std::vector<Estimate>& starts) {
  const auto n = static_cast<double>(starts.size());
  std::vector<Weighted> values;
  double noise = 0;  // A variance, as is `total`.
  double noise_dof = 0;
  double least = infinity;
  double most = -infinity;
  for (const Estimate& start : starts) {
    values.push_back({start.value, 1});
    noise += square(start.standard_error) / n;
    // Each variance is known to sqrt(2 / dof), and their mean as if from this many.
    noise_dof += 1 / (start.dof * n * n);
    least = std::min(least, start.value);
    most = std::max(most, start.value);
  }
  noise_dof = 1 / noise_dof;
  const Estimate mean = independent_mean(values);
  const double total = n * square(mean.standard_error);
  const double size = std::abs(mean.value);

  const auto relative = [&](double value, double low, double high) {
    Estimate result = with_interval(value, low, high).scaled(1 / size);
    result.standard_error =
        std::hypot(result.standard_error, result.value * mean.standard_error / size);
    return result;
  };
  const auto deviation = [&](double variance, double dof) {
    return relative(std::sqrt(variance), std::sqrt(variance / variance_quantile(one_sigma, dof)),
                    std::sqrt(variance / variance_quantile(1 - one_sigma, dof)));
  };
  const auto beyond_noise = [&](double variance) {
    return std::sqrt(std::max(0.0, variance - noise));
  };
  const auto excess_at = [&](double probability) {
    // A spread that falls short of the noise by chance must not give an empty interval.
    return beyond_noise(std::max(total, noise) /
                        variance_ratio_quantile(1 - probability, n - 1, noise_dof));
  };
  const bool testable = noise > 0 && std::isfinite(noise_dof);
  table.set({"spread", "standard deviation between starts, over the mean"},
            deviation(total, n - 1));
  table.set({"noise", "the spread that noise alone would give"},
            testable ? deviation(noise, noise_dof) : Estimate{});
  table.set({"excess", "sqrt(spread^2 - noise^2)"},
            testable ? relative(beyond_noise(total), excess_at(1 - one_sigma), excess_at(one_sigma))
                     : Estimate{});
  table.set({"excess_limit", "upper limit of the excess, at 95%"},
            testable ? excess_at(0.95) / size : missing);
  table.set(headings::p_value,
            testable ? variance_ratio_tail(total / noise, n - 1, noise_dof) : missing);
  table.set({"range", "greatest minus least, over the mean"}, (most - least) / size);
  table.set({"starts", "starts compared", Unit::none, Role::remark}, starts.size());
}

}  // namespace

void report_spread(StageView& view, Findings& findings) {
  const std::array quantities{headings::conductivity, headings::energy, headings::fermi_dos};
  for (const Group& sample : view.groups(By::sample)) {
    std::array<std::vector<Estimate>, quantities.size()> values;
    for (const Group& start : view.groups(By::start, sample)) {
      const std::array means{collect_mean(view, start, "conductivity").mean(0),
                             mean_energy(view, start), mean_fermi_dos(view, start)};
      if (view.request().curve) view.label(findings.curve, start);
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        if (view.request().curve) findings.curve.set(quantities.at(q), means.at(q));
        if (std::isfinite(means.at(q).value)) values.at(q).push_back(means.at(q));
      }
    }
    for (std::size_t q = 0; q < quantities.size(); ++q) {
      if (values.at(q).size() < 2) continue;
      view.label(findings.results, sample);
      findings.results.set({"quantity", "quantity", Unit::none, Role::key},
                           std::string(quantities.at(q).name));
      add_spread(findings.results, values.at(q));
      findings.results.set({"noise_from", "what the noise comes from", Unit::none, Role::remark},
                           view.stage().replicas > 1 ? "replicas" : "time");
    }
  }
}

void report_energy_correlation(StageView& view, Findings& findings) {
  for (const Group& sample : view.groups(By::sample)) {
    std::vector<Group> starts;
    std::vector<std::array<Estimate, 2>> pairs;
    std::vector<double> x;
    std::vector<double> y;
    for (const Group& start : view.groups(By::start, sample)) {
      const Estimate conductivity = collect_mean(view, start, "conductivity").mean(0);
      if (std::isnan(conductivity.value)) continue;
      starts.push_back(start);
      pairs.push_back({mean_energy(view, start), conductivity});
      x.push_back(pairs.back()[0].value);
      y.push_back(conductivity.value);
    }
    if (starts.size() < 3) continue;
    const auto n = static_cast<double>(starts.size());
    const Line line = fit_line(x, y);
    const Estimate slope{line.slope, std::sqrt(line.residual / ((n - 2) * line.x_scatter)), n - 2};
    const double explained = square(line.slope) * line.x_scatter;
    const double r = std::copysign(std::sqrt(explained / (explained + line.residual)), line.slope);
    // Fisher: artanh r is nearly normal, with variance 1 / (n - 3).
    const double reach = 1 / std::sqrt(n - 3);

    Table& table = findings.results;
    view.label(table, sample);
    table.set({"correlation", "Pearson's r"},
              with_interval(r, std::tanh(std::atanh(r) - reach), std::tanh(std::atanh(r) + reach)));
    table.set({"slope", "conductivity per energy", Unit::conductivity_per_energy}, slope);
    table.set(headings::p_value, slope.p_value());
    table.set({"starts", "starts compared", Unit::none, Role::remark}, starts.size());
    for (std::size_t i = 0; i < starts.size() && view.request().curve; ++i) {
      view.label(findings.curve, starts[i]);
      findings.curve.set(headings::energy, pairs[i][0]);
      findings.curve.set(headings::conductivity, pairs[i][1]);
      findings.curve.set({"fit", "fitted line", Unit::conductivity}, line(x[i]));
    }
  }
}

}  // namespace eglass::analysis
