// ConsumerZipfMandelbrot draws each name by walking its table of probabilities from the start.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/apps/ndn-consumer-zipf-mandelbrot.hpp>

[[gnu::weak]] std::uint32_t ns3::ndn::ConsumerZipfMandelbrot::GetNextSeq() {
  static const auto stock = decider::original(&ConsumerZipfMandelbrot::GetNextSeq);
  // With other parameters the table need not be in order.
  if (!decider::speedups::on || !(m_q > -1) || m_Pcum.empty() || m_Pcum.back() != 1) return (this->*stock)();
  double drawn = 0;
  while (drawn == 0) drawn = m_seqRng->GetValue();
  const auto found = std::lower_bound(m_Pcum.begin() + 1, m_Pcum.end(), drawn);
  return found == m_Pcum.end() ? 1 : static_cast<std::uint32_t>(found - m_Pcum.begin());
}
