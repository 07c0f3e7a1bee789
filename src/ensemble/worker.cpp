#include "ensemble/worker.hpp"

#include <exception>
#include <new>
#include <utility>

#include "ensemble/stop.hpp"

namespace eglass::ensemble {
namespace {

constexpr double listening_seconds = 0.01;
constexpr double progress_seconds = 1;

class Worker {
 public:
  Worker(const Study& study, double checkpoint_seconds, const Link& link)
      : study_(study), checkpoint_seconds_(checkpoint_seconds), link_(link) {}

  void serve() {
    for (Stopwatch waited; !told_to_leave_;) {
      const auto order = listen(pause_after(waited));
      if (order && order->kind == Order::Kind::compute && !interrupted_) {
        attempt(*order);
        waited.restart();
      }
    }
    send_text(Report::Kind::left, {}, {});
  }

 private:
  std::optional<Order> listen(Seconds patience) {
    if (!interrupted_ && stop_signal() != nullptr) {
      interrupted_ = true;
      send_text(Report::Kind::interrupted, {}, stop_signal());
    }
    auto order = link_.receive(patience);
    told_to_leave_ = order && order->kind == Order::Kind::leave;
    return order;
  }

  void attempt(const Order& order) {
    try {
      compute(order);
    } catch (const std::bad_alloc&) {
      send_text(Report::Kind::failed, order.job, "out of memory");
    } catch (const std::exception& error) {
      send_text(Report::Kind::failed, order.job, error.what());
    }
  }

  void compute(const Order& order) {
    since_report_.restart();
    Task task = begin(order);
    reported_progress_ = task.progress();
    // At least one step, so that even the shortest runs get somewhere.
    for (Stopwatch since_checkpoint, since_listening; !task.finished();) {
      task.step();
      if (task.finished() || since_listening.seconds() < listening_seconds) {
        continue;
      }
      since_listening.restart();
      listen({});
      const bool stopping = told_to_leave_ || interrupted_;
      if (stopping || since_checkpoint.seconds() >= checkpoint_seconds_) {
        Report report = report_on(task, order.job, Report::Kind::checkpoint);
        report.state = task.save();
        link_.send(std::move(report));
        since_checkpoint.restart();
      } else if (since_report_.seconds() >= progress_seconds) {
        link_.send(report_on(task, order.job, Report::Kind::progress));
      }
      if (stopping) {
        return;
      }
    }
    Report report = report_on(task, order.job, Report::Kind::finished);
    report.records = task.records();
    report.texts = task.warnings();
    if (order.job.part == Part::trunk) {
      report.state = task.occupation();
    }
    link_.send(std::move(report));
  }

  Task begin(const Order& order) {
    const auto& [index, part] = order.job;
    if (!order.checkpoint.empty()) {
      try {
        return Task::restore(study_, index, part, samples_, order.checkpoint);
      } catch (const std::runtime_error& error) {
        send_text(Report::Kind::bad_checkpoint, order.job, error.what());
      }
    }
    return {study_, index, part, samples_,
            order.start.empty() ? std::nullopt : std::optional(order.start)};
  }

  Report report_on(const Task& task, const Job& job, Report::Kind kind) {
    Report report;
    report.kind = kind;
    report.job = job;
    report.progress = task.finished() ? 1 : task.progress();
    report.gained = report.progress - std::exchange(reported_progress_, report.progress);
    report.seconds = since_report_.seconds();
    since_report_.restart();
    return report;
  }

  void send_text(Report::Kind kind, const Job& job, const std::string& text) const {
    Report report;
    report.kind = kind;
    report.job = job;
    report.texts = {text};
    link_.send(std::move(report));
  }

  const Study& study_;
  double checkpoint_seconds_;
  const Link& link_;
  SampleCache samples_;
  Stopwatch since_report_;
  double reported_progress_ = 0;
  bool interrupted_ = false;
  bool told_to_leave_ = false;
};

}  // namespace

void serve(const Study& study, double checkpoint_seconds, const Link& link) {
  Worker(study, checkpoint_seconds, link).serve();
}

}  // namespace eglass::ensemble
