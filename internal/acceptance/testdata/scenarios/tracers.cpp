// Preloaded into one of ndnSIM's examples, this gives it two tracers without an edit.
#include <dlfcn.h>
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>

static bool warmingUp = false, tracing = false;

static void callNext(const char* symbol) { reinterpret_cast<void (*)()>(dlsym(RTLD_NEXT, symbol))(); }

void ns3::ndn::StackHelper::ProcessWarmupEvents() {
  warmingUp = true;
  callNext("_ZN3ns33ndn11StackHelper19ProcessWarmupEventsEv");
  warmingUp = false;
}

void ns3::Simulator::Run() {
  if (!warmingUp && !std::exchange(tracing, true)) {
    ndn::AppDelayTracer::InstallAll("our-delays.txt");
    ndn::L3RateTracer::InstallAll("our-rates.txt", Seconds(0.9));
    if (std::getenv("STOP_EARLY")) Stop(Seconds(1));
  }
  callNext("_ZN3ns39Simulator3RunEv");
}
