// Records a face on a NetDevice: how it frames packets, and each change of its link.
#pragma once

#include <ns3/channel.h>
#include <ns3/error-model.h>
#include <ns3/point-to-point-channel.h>
#include <ns3/point-to-point-net-device.h>
#include <ns3/pointer.h>
#include <ns3/queue.h>

#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

#include "recording/book.hpp"
#include "recording/peek.hpp"

namespace decider::recording {

class Device {
 public:
  // link is the face's end of a point-to-point link, as the server numbers it, or negative.
  Device(int id, const nfd::Face& face, FaceId link, Book& book) : id_(id), book_(book), link_(link) {
    const auto* transport = dynamic_cast<const ns3::ndn::NetDeviceTransport*>(face.getTransport());
    service_ = dynamic_cast<const nfd::face::GenericLinkService*>(face.getLinkService());
    if (!transport || !service_) {
      book.refuse("a face has a transport or a link service of the scenario's own, " +
                  (transport ? classOf(*face.getLinkService()) : classOf(*face.getTransport())));
      return;
    }
    if (classOf(*transport) != "ns3::ndn::NetDeviceTransport")
      book.leaveOut("what " + classOf(*transport) + " does");
    device_ = ns3::PeekPointer(transport->GetNetDevice());
    const auto& options = service_->getOptions();
    framing_ = framing();
    description_.number("link", link).number("mtu", transport->getMtu());
    description_.flag("fragments", options.allowFragmentation);
    description_.number("mark_above",
                        options.allowCongestionMarking ? options.defaultCongestionThreshold : -1);
    description_.number("mark_interval_ns", options.baseCongestionMarkingInterval.count());
    description_.flag("multi_access", face.getLinkType() != ndn::nfd::LINK_TYPE_POINT_TO_POINT);
    description_.flag("ad_hoc", face.getLinkType() == ndn::nfd::LINK_TYPE_AD_HOC);
    if (link < 0) describeMedium();
  }

  const Json& json() const { return description_; }

  // Writes what has changed, and says whether anything has.
  bool survey() {
    if (!device_) return false;
    if (service_->getOptions().reliabilityOptions.isEnabled) book_.leaveOut("link-layer reliability");
    if (framing() != framing_) book_.leaveOut("changes to the options of a link service");
    if (link_ < 0) return false;
    const Wire wire = measure(static_cast<const ns3::PointToPointNetDevice&>(*device_));
    if (std::exchange(wire_, wire) == wire) return false;
    const auto [rate, delay, queue, inBytes, loss, lossUnit] = wire;
    book_.write("link", id_, rate, delay, queue, inBytes ? "bytes" : "packets", exactly(loss), lossUnit);
    return true;
  }

 private:
  // A rate, a delay, a queue's size and whether that is in bytes, and a rate of loss with its unit.
  using Wire = std::tuple<std::int64_t, Nanoseconds, std::int64_t, bool, double, std::string_view>;

  std::tuple<bool, bool, std::size_t> framing() const {
    const auto& options = service_->getOptions();
    return {options.allowFragmentation, options.allowCongestionMarking, options.defaultCongestionThreshold};
  }

  Wire measure(const ns3::PointToPointNetDevice& device) {
    const ns3::TypeId type = ns3::PointToPointNetDevice::GetTypeId();
    static const auto& rate = *new Attribute<ns3::DataRateValue>(type, "DataRate");
    static const auto& gap = *new Attribute<ns3::TimeValue>(type, "InterframeGap");
    static const auto& errors = *new Attribute<ns3::PointerValue>(type, "ReceiveErrorModel");
    static const auto& delay = *new Attribute<ns3::TimeValue>(ns3::PointToPointChannel::GetTypeId(), "Delay");
    if (!gap.of(device).Get().IsZero()) book_.leaveOut("the gap between frames");
    const auto queue = device.GetQueue();
    if (std::exchange(queue_, ns3::PeekPointer(queue)) != ns3::PeekPointer(queue) &&
        classOf(*queue) != "ns3::DropTailQueue<ns3::Packet>") {
      book_.leaveOut("what " + classOf(*queue) + " does, beyond dropping at the tail");
    }
    const auto [loss, unit] = lossOf(errors.of(device).Get<ns3::ErrorModel>());
    const ns3::QueueSize size = queue->GetMaxSize();
    return {rate.of(device).Get().GetBitRate(),
            delay.of(*device.GetChannel()).Get().GetNanoSeconds(),
            size.GetValue(),
            size.GetUnit() == ns3::QueueSizeUnit::BYTES,
            loss,
            unit};
  }

  std::pair<double, std::string_view> lossOf(ns3::Ptr<ns3::ErrorModel> model) {
    if (!model || !model->IsEnabled()) return {0, "packets"};
    const auto byRate = ns3::DynamicCast<ns3::RateErrorModel>(model);
    if (!byRate) {
      book_.leaveOut("the losses of " + classOf(*model));
      return {0, "packets"};
    }
    const double rate = std::clamp(byRate->GetRate(), 0.0, 1.0);
    if (rate > 0 && rate < 1)
      book_.leaveOut("which packets a link loses at random: it loses others, at the same rate");
    switch (byRate->GetUnit()) {
      case ns3::RateErrorModel::ERROR_UNIT_BIT:
        return {rate, "bits"};
      case ns3::RateErrorModel::ERROR_UNIT_BYTE:
        return {rate, "bytes"};
      default:
        return {rate, "packets"};
    }
  }

  void describeMedium() {
    // The lowest rate of 802.11a and g, at which they broadcast, as ndnSIM does with every frame.
    constexpr std::int64_t kRadioRate = 6'000'000, kQueue = 100;
    const auto channel = device_->GetChannel();
    ns3::DataRateValue rate{ns3::DataRate(kRadioRate)};
    ns3::TimeValue delay;
    const bool wired = channel && channel->GetAttributeFailSafe("DataRate", rate);
    if (wired) channel->GetAttributeFailSafe("Delay", delay);
    description_.number("medium", channel ? channel->GetId() : -1).flag("radio", !wired);
    book_.leaveOut(
        wired
            ? "contention on a shared cable"
            : "a radio's contention and losses: a frame reaches all who ever heard its sender, at 6 Mbit/s");
    book_.write("link", id_, rate.Get().GetBitRate(), delay.Get().GetNanoSeconds(), kQueue, "packets", 0,
                "packets");
  }

  int id_;
  Book& book_;
  FaceId link_;
  const ns3::NetDevice* device_ = nullptr;
  const nfd::face::GenericLinkService* service_ = nullptr;
  std::tuple<bool, bool, std::size_t> framing_{};
  const void* queue_ = nullptr;
  Json description_;
  Wire wire_{};
};

}  // namespace decider::recording
