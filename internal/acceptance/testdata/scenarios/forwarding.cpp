// A scenario for strategies that forward, with its right values. The values are model-labelled:
// worked out from the input.
#include "small.hpp"
using namespace small;

//              2 (cost 5)
//   0 -- 1 --  3 (cost 5)  -- 5
//              4 (cost 9)
//
// Node 0 asks twice for each of 20 names, and once for one that node 5 never answers. With the
// argument "prefix" it asks by prefixes. The output has NFD's own count of what node 1 sent.
CASE(three_ways) {
  NodeContainer n;
  n.Create(6);
  join(n.Get(0), n.Get(1));
  for (int middle : {2, 3, 4}) join(n.Get(1), n.Get(middle));
  for (int middle : {2, 3, 4}) join(n.Get(middle), n.Get(5));
  ns3::ndn::StackHelper stack;
  for (int i = 0; i < 6; ++i) {
    stack.setCsSize(i == 1 ? 50 : 0);
    stack.Install(n.Get(i));
  }
  ns3::ndn::FibHelper::AddRoute(n.Get(0), "/p", n.Get(1), 1);
  for (int middle : {2, 3, 4}) {
    ns3::ndn::FibHelper::AddRoute(n.Get(1), "/p", n.Get(middle), middle == 4 ? 9 : 5);
    ns3::ndn::FibHelper::AddRoute(n.Get(middle), "/p", n.Get(5), 1);
  }
  const bool byPrefix = argument == "prefix";
  Puppet *reader = puppet(n.Get(0)), *producer = puppet(n.Get(5));
  producer->asked = [=](const ::ndn::Interest& interest) {
    ::ndn::Name name = interest.getName();
    if (name != "/p/never") producer->put(makeData(byPrefix ? name.append("v1") : name));
  };
  for (int i = 0; i < 40; ++i) {
    at(1 + i * 0.2, [=] { reader->ask("/p/" + std::to_string(i % 20), false, byPrefix); });
  }
  at(10, [=] { reader->ask("/p/never"); });
  run(12);
  const auto router = n.Get(1)->GetObject<ns3::ndn::L3Protocol>();
  std::printf("sent");
  for (int device : {1, 2, 3}) {
    const std::uint64_t sent =
        router->getFaceByNetDevice(n.Get(1)->GetDevice(device))->getCounters().nOutInterests;
    std::printf(" %d", static_cast<int>(sent));
  }
  std::printf(" answers=%d\n", reader->answers);
  return end();
}
