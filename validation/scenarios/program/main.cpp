// One program that is a different scenario for each seed. It writes ndnSIM's traces and
// its own count into the current folder.
#include <iostream>

#include "applications.hpp"
#include "faces.hpp"
#include "network.hpp"
#include "plain.hpp"
// This needs ndnSIM's headers before it.
#include <ns3/ndnSIM/model/ndn-app-link-service.hpp>

namespace generated {
namespace {

void look(Tally& tally, const nfd::Cs& cs) {
  tally.line() << "store";
  for (const auto& entry : cs) {
    if (!ndn::Name("/localhost").isPrefixOf(entry.getName())) {
      tally.seen << ' ' << entry.getName() << (entry.isFresh() ? "" : "(stale)");
    }
  }
  tally.seen << '\n';
}

// Does to a store one of the things that scenarios do.
void meddle(Tally& tally, Dice dice, NodePtr node) {
  nfd::Forwarder& forwarder = *stackOf(node)->getForwarder();
  nfd::Cs& cs = forwarder.getCs();
  const ndn::Name name = ndn::Name("/stock").appendSequenceNumber(dice.between(0, 8));
  switch (dice.between(0, 7)) {
    case 0:
      cs.setLimit(dice.between(0, 14));
      break;
    case 1:
      cs.erase(dice.oneOf<std::string>({"/stock", "/own"}), dice.between(1, 20), [](std::size_t) {});
      break;
    case 2:
      cs.insert(*makeData(name, "placed", 2000), dice.percent(30));
      break;
    case 3:
      cs.enableAdmit(!cs.shouldAdmit());
      break;
    case 4:
      cs.enableServe(!cs.shouldServe());
      break;
    case 5:
      cs.find(
          ndn::Interest(name).setCanBePrefix(false), [](const auto&, const auto&) {}, [](const auto&) {});
      break;
    default:
      forwarder.setUnsolicitedDataPolicy(nfd::fw::UnsolicitedDataPolicy::create("admit-all"));
  }
  look(tally, cs);
}

// Users' forwarders and forwarding strategies learn their node from ns-3's context. An
// application's retransmission may have none, in ndnSIM alone too.
void checkContext(std::uint32_t node, const ndn::Interest& interest, const nfd::Face& face) {
  if (dynamic_cast<const ns3::ndn::AppLinkService*>(face.getLinkService())) return;
  if (ndn::Name("/localhost").isPrefixOf(interest.getName())) return;
  NS_ABORT_MSG_UNLESS(Simulator::GetContext() == node,
                      "node " << node << " has an Interest in another's context");
}

void build(Dice& dice, Tally& tally, Cast& cast) {
  Network network(dice);
  for (const NodePtr& node : network.nodes) {
    NS_ABORT_UNLESS(stackOf(node)->TraceConnectWithoutContext("SatisfiedInterests",
                                                              ns3::MakeCallback(&Tally::satisfied, &tally)));
    NS_ABORT_UNLESS(stackOf(node)->TraceConnectWithoutContext(
        "InInterests", ns3::MakeBoundCallback(&checkContext, node->GetId())));
  }
  std::ofstream("kind.txt") << network.kind;
  // A look at a store ends batching, so most scenarios take none, or a late one.
  const int meddlings = dice.percent(40) ? dice.between(1, 25) : 0;
  const bool early = dice.percent(50);
  for (int i = 0; i < meddlings; ++i) {
    const auto act = [&tally, own = dice.another(), node = dice.oneOf(network.nodes)] {
      meddle(tally, own, node);
    };
    early&& dice.percent(30) ? act() : after(dice.instant(early ? 0 : 40), act);
  }
  // In half of them only the origin produces and only devices consume, as a mobile CDN's strategies require.
  const bool tiered = dice.percent(50);
  for (const char* prefix : {"/stock", "/video", "/own"}) {
    const NodePtr origin = tiered || dice.percent(40) ? network.nodes[0] : dice.oneOf(network.nodes);
    network.route(prefix, origin);
    cast.produce(origin, prefix);
  }
  for (int i = dice.between(2, 6); i > 0; --i)
    cast.consume(dice.oneOf(tiered ? network.devices : network.nodes));
}

}  // namespace
}  // namespace generated

int main(int argc, char* argv[]) {
  std::uint64_t seed = 1;
  bool alone = false;
  std::string mode = "ordinary";
  ns3::CommandLine options;
  options.AddValue("mode", "ordinary, or for twins exact, strained or odd", mode);
  options.AddValue("seed", "Which scenario to be", seed);
  options.AddValue("alone", "Run without Decider", alone);
  options.Parse(argc, argv);
  ns3::RngSeedManager::SetRun(seed);

  if (mode != "ordinary") return generated::runPlain(seed, mode, alone);
  generated::Dice dice(seed);
  generated::Tally tally;
  generated::Cast cast(tally, dice);
  generated::build(dice, tally, cast);
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  ns3::ndn::L3RateTracer::InstallAll("rates.txt", ns3::Seconds(2.9));
  ns3::ndn::CsTracer::InstallAll("stores.txt", ns3::Seconds(0.99));

  ns3::Simulator::Stop(ns3::Seconds(generated::kSeconds));
  generated::orderFaces = alone;
  if (!alone) decider::Install();
  ns3::Simulator::Run();
  cast.stop();
  // A scenario may close its tracers, and read their files.
  ns3::ndn::CsTracer::Destroy();
  std::ifstream traced("stores.txt");
  tally.line() << "traced " << std::count(std::istreambuf_iterator<char>(traced), {}, '\n') << " lines\n";
  std::string input;
  std::getline(std::cin, input);
  tally.line() << "read " << input << '\n';
  tally.write();
  ns3::Simulator::Destroy();
}
