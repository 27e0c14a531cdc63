#include "scenario/motion.hpp"

#include <ns3/boolean.h>

#include <boost/core/demangle.hpp>
#include <cstdio>

#include "ndnsim/private.hpp"
#include "world/clock.hpp"
#include "world/trace.hpp"

namespace decider::scenario {
namespace {

// How often a silent model is asked while no packet reaches its node.
constexpr Nanoseconds kAskPeriod = 10'000'000;
// In metres, or metres a second: less than this is rounding.
constexpr double kRounding = 1e-6;

// Whether it is one of ns-3's models that go in straight lines, and signal each turn.
// Those are best left alone: asking one changes the last digits of its later positions.
bool signalsEveryTurn(const ns3::MobilityModel& model) {
  const std::string type = boost::core::demangle(typeid(model).name());
  ns3::BooleanValue lazy(false);
  model.GetAttributeFailSafe("LazyNotify", lazy);
  for (const char* known : {"ConstantPosition", "ConstantVelocity", "GaussMarkov", "RandomDirection2d",
                            "RandomWalk2d", "RandomWaypoint", "SteadyStateRandomWaypoint", "Waypoint"}) {
    if (type == std::string("ns3::") + known + "MobilityModel") return !lazy.Get();
  }
  return false;
}

}  // namespace

Motion::Motion(const ns3::Node& node)
    : node_(&node), model_(ns3::PeekPointer(node.GetObject<ns3::MobilityModel>())) {}

std::optional<ns3::Vector> Motion::position() const {
  if (!model_) return std::nullopt;
  return model_->GetPosition();
}

void Motion::watch(NodeId id, Exchange& exchange) {
  id_ = id;
  exchange_ = &exchange;
  if (model_) follow();
}

void Motion::lookForModel() {
  // Counting what is aggregated to the node costs far less than searching it.
  const std::uint32_t parts = aggregatesOf(*node_)->n;
  if (model_ || std::exchange(parts_, parts) == parts) return;
  model_ = ns3::PeekPointer(node_->GetObject<ns3::MobilityModel>());
  if (model_) follow();
}

void Motion::follow() {
  connect(*model_, "CourseChange", ns3::MakeCallback(&Motion::onCourseChange, this));
  onCourseChange(nullptr);
  silent_ = !signalsEveryTurn(*model_);
  if (!silent_) return;
  every(kAskPeriod, [this] {
    compare();
    exchange_->proceed();
  });
}

void Motion::onCourseChange(ns3::Ptr<const ns3::MobilityModel>) {
  // A lazy model signals its past turns when it is asked.
  if (asking_) return;
  asking_ = true;
  at_ = model_->GetPosition();
  speed_ = model_->GetVelocity();
  asking_ = false;
  report();
  exchange_->proceed();
}

void Motion::compare() {
  asking_ = true;
  const ns3::Vector at = model_->GetPosition(), speed = model_->GetVelocity();
  asking_ = false;
  const double seconds = static_cast<double>(now() - since_) / 1e9;
  const ns3::Vector expected(at_.x + speed_.x * seconds, at_.y + speed_.y * seconds,
                             at_.z + speed_.z * seconds);
  if (ns3::CalculateDistance(at, expected) < kRounding && ns3::CalculateDistance(speed, speed_) < kRounding)
    return;
  at_ = at;
  speed_ = speed;
  report();
}

void Motion::report() {
  since_ = now();
  char text[160];
  std::snprintf(text, sizeof text, "%.17g %.17g %.17g %.17g %.17g %.17g", at_.x, at_.y, at_.z, speed_.x,
                speed_.y, speed_.z);
  exchange_->report(Moved, id_, kAppFace, 0, 0, 0, text);
}

}  // namespace decider::scenario
