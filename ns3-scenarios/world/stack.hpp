// What our own simulator needs from an NDN stack. Each engine links one in.
#pragma once

#include <ns3/node-container.h>

#include <functional>
#include <memory>

#include "bridge/client.hpp"
#include "world/links.hpp"

namespace decider {

// An object as a packet names it, and the packet's tag.
struct Named {
  ObjectId object = 0;
  NodeId origin = 0;
  Tag tag = 0;
  // The last instant at which pushed Data is fresh, however far it goes. Other Data
  // has 0, and starts its FreshnessPeriod anew at each node.
  Nanoseconds freshUntil = 0;

  // Such Data answers no Interest.
  bool isStalePush(Nanoseconds time) const {
    return kindOf(tag) == TagKind::Pushed && freshUntil != 0 && freshUntil < time;
  }
};

class Stack {
 public:
  // The stack calls these in the middle of forwarding, so they only schedule.
  std::function<void(NodeId, const Named&)> toConsumer, toProducer;

  virtual ~Stack() = default;

  // Gives the nodes their faces and routes, once the links exist.
  virtual void connect() = 0;

  virtual void fromConsumer(NodeId node, const Named& interest, std::uint32_t nonce) = 0;
  virtual void fromProducer(NodeId node, const Named& data) = 0;
  virtual bool isPending(NodeId node, const Named& name) = 0;

  virtual void send(const Action& action) = 0;
  virtual void release(const Action& action) = 0;
  // Carries out a Forward, Discard or Nack action, or a Recall whose time has come.
  virtual void choose(const Action& action) = 0;
  virtual void reroute(const Action& action) = 0;
  // Hears that the face's link may have begun or ceased to exist.
  virtual void followContact(FaceId) {}
  virtual void store(const Action& action) = 0;
  virtual void remove(const Copy& copy) = 0;

  // Calls Client::holds for everything that is stored.
  virtual void reportStores() = 0;
  virtual std::int64_t nativeHits() const { return 0; }
};

extern const char* const kEngineName;

// Installs the stack on nodes that have no links yet.
std::unique_ptr<Stack> makeStack(Client& client, const ns3::NodeContainer& nodes, Links& links);

}  // namespace decider
