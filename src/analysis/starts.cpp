// How the starts of one sample differ: the mark of distinct pseudoground states.

#include <array>
#include <cmath>

#include "analysis/fits.hpp"
#include "analysis/reports.hpp"
#include "analysis/spread.hpp"

namespace eglass::analysis {
namespace {

Estimate mean_of(StageView& view, const Group& start, const Heading& quantity) {
  return collect_mean(view, start, quantity, view.window()).mean(0);
}

void add_spread(Table& table, const std::vector<Estimate>& starts) {
  const Spread spread = spread_between(starts);
  table.set({"spread", "standard deviation between starts, over the mean"}, spread.total);
  table.set({"noise", "the spread that noise alone would give"}, spread.noise);
  table.set({"excess", "sqrt(spread^2 - noise^2)"}, spread.excess);
  table.set({"excess_limit", "upper limit of the excess, at 95%"}, spread.excess_limit);
  table.set(headings::p_value, spread.p_value);
  table.set({"range", "greatest minus least, over the mean"}, spread.range);
  table.set({"starts", "starts compared", Unit::none, Role::remark}, starts.size());
}

}  // namespace

void report_spread(StageView& view, Findings& findings) {
  const std::array quantities{headings::conductivity, headings::energy, headings::fermi_dos};
  for (const Group& sample : view.groups(By::sample)) {
    std::array<std::vector<Estimate>, quantities.size()> values;
    for (const Group& start : view.groups(By::start, sample)) {
      if (view.request().curve) view.label(findings.curve, start);
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        const Estimate mean = mean_of(view, start, quantities.at(q));
        if (view.request().curve) findings.curve.set(quantities.at(q), mean);
        if (std::isfinite(mean.value)) values.at(q).push_back(mean);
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
      const Estimate conductivity = mean_of(view, start, headings::conductivity);
      if (std::isnan(conductivity.value)) continue;
      starts.push_back(start);
      pairs.push_back({mean_of(view, start, headings::energy), conductivity});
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
