// ndn-cxx grows a block's list of elements one element at a time.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
#include "speedups/tlv.hpp"

[[gnu::weak]] void ndn::Block::parse() const {
  static const auto stock = decider::original(&Block::parse);
  if (!decider::speedups::on) return (this->*stock)();
  if (!m_elements.empty() || value_size() == 0) return;
  std::array<decider::speedups::Head, 16> heads;
  std::size_t count = 0;
  for (auto at = m_valueBegin; at != m_valueEnd;) {
    const auto head = decider::speedups::readHead(&*at, m_valueEnd - at);
    if (!head || count == heads.size()) return (this->*stock)();
    heads[count++] = *head;
    at += head->whole();
  }
  m_elements.resize(count);
  auto at = m_valueBegin;
  for (std::size_t i = 0; i < count; ++i) {
    Block& element = m_elements[i];
    element.m_buffer = m_buffer;
    element.m_type = heads[i].type;
    element.m_size = heads[i].whole();
    element.m_begin = at;
    element.m_valueBegin = at + heads[i].size;
    at += element.m_size;
    element.m_end = element.m_valueEnd = at;
  }
}
