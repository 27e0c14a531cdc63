// For each packet that it sends, ndnSIM looks the device's queue up by the name of an attribute.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
// These need NFD's headers before them.
#include <ns3/point-to-point-net-device.h>
#include <ns3/queue.h>

#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

[[gnu::weak]] ssize_t ns3::ndn::NetDeviceTransport::getSendQueueLength() {
  const NetDevice& device = *m_netDevice;
  if (decider::speedups::on && typeid(device) == typeid(PointToPointNetDevice)) {
    return static_cast<const PointToPointNetDevice&>(device).GetQueue()->GetNBytes();
  }
  static const auto stock = decider::originalNamed<decltype(&NetDeviceTransport::getSendQueueLength)>(
      "_ZN3ns33ndn18NetDeviceTransport18getSendQueueLengthEv");
  return (this->*stock)();
}
