# The server and one scenario as separate services. They share a Unix socket and have
# no network. Results go to the folder that you run this in. See docs/container.md.
#
#   STRATEGY=cdbpc SCENARIO=diffusion docker compose -f docker/compose.yaml up

x-decider: &decider
  image: ${DECIDER_IMAGE:-decider-ndnsim}
  pull_policy: never
  # Only its owner may open the socket, so both services are the same user.
  user: ${DECIDER_USER:-1000:1000}
  network_mode: none
  volumes:
    - socket:/run/decider
    - type: bind
      source: ${PWD}
      target: /data

services:
  server:
    <<: *decider
    command: [serve, --strategy, "${STRATEGY:-cdbpc}", --listen, "ipc:///run/decider/serve.sock", --runs, "1"]
    healthcheck:
      test: [CMD, test, -S, /run/decider/serve.sock]
      interval: 1s
      retries: 30

  scenario:
    <<: *decider
    entrypoint: ["${SCENARIO:-diffusion}"]
    command: []
    # As process 1, a scenario would ignore the signal that stops it.
    init: true
    environment:
      DECIDER_ENDPOINT: ipc:///run/decider/serve.sock
    # A scenario waits only 3 s for its server.
    depends_on:
      server:
        condition: service_healthy

volumes:
  socket:
