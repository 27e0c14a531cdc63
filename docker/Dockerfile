# Two images, both built from the checkout's root. See docs/container.md.
#
#   docker build -f docker/Dockerfile -t decider .
#   docker build -f docker/Dockerfile -t decider-ndnsim --target ndnsim --build-arg NDNSIM_IMAGE=IMAGE .
#   docker build -f docker/Dockerfile -t decider-ndnsim --target ndnsim --build-context ndnsim-folder=DIR .

ARG GO_IMAGE=golang:1.26-bookworm
ARG DEBIAN_IMAGE=debian:12-slim
# An image with a compiled ndnSIM 2.8 or 2.9, or the system that compiled ndnsim-folder.
ARG NDNSIM_IMAGE=${DEBIAN_IMAGE}


FROM ${GO_IMAGE} AS program
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN scripts/install /out


# Empty, until --build-context ndnsim-folder=DIR replaces it.
FROM scratch AS ndnsim-folder
WORKDIR /


FROM ${NDNSIM_IMAGE} AS ndnsim
USER root
# Anything else that your ndnSIM was compiled against.
ARG PACKAGES=
# ndnSIM needs Boost, and a base image's own is the one that fits.
RUN boost="libboost-dev libboost-chrono-dev libboost-filesystem-dev libboost-iostreams-dev \
      libboost-program-options-dev libboost-thread-dev" \
 && if [ -d /usr/include/boost ] || [ -d /usr/local/include/boost ]; then boost=; fi \
 && apt-get update \
 && msgpack=libmsgpack-cxx-dev \
 && if ! apt-cache show "$msgpack" 2>/dev/null | grep -q '^Version'; then msgpack=libmsgpack-dev; fi \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      g++ make cmake $msgpack libsqlite3-dev libssl-dev $boost $PACKAGES \
 && rm -rf /var/lib/apt/lists/*
COPY docker/add-user docker/check-ndnsim /opt/decider/libexec/
RUN /opt/decider/libexec/add-user
COPY --from=ndnsim-folder / /opt/ndnSIM/
COPY --from=program /out/ /usr/local/
# Where ndnSIM is in the base image, unless under /opt/ndnSIM, /usr/local or /usr.
ARG NDNSIM_DIR=
ENV DECIDER_NDNSIM=${NDNSIM_DIR} DECIDER_CACHE=/opt/decider/cache HOME=/home/decider PATH=${PATH}:/opt/decider/bin
RUN /opt/decider/libexec/check-ndnsim \
 && helper=$(decider setup ndnsim) \
 && cmake -S /usr/local/share/decider/examples/scenarios -B /tmp/examples -DDecider_DIR="$helper" \
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX=/opt/decider \
 && cmake --build /tmp/examples --parallel 2 --target install \
 && rm -rf /tmp/examples "$DECIDER_CACHE"/headers-*
USER decider
WORKDIR /data
RUN decider doctor | grep '^ndnsim *ready'
ENTRYPOINT ["decider"]
CMD ["--help"]


FROM ${DEBIAN_IMAGE} AS ns3-build
RUN apt-get update \
 && apt-get install -y --no-install-recommends libns3-dev g++ make cmake libmsgpack-cxx-dev \
 && rm -rf /var/lib/apt/lists/*
COPY --from=program /out/bin/decider /usr/local/bin/
RUN DECIDER_CACHE=/opt/decider/cache decider setup ns3


# The last stage is the default. It has no compiler.
FROM ${DEBIAN_IMAGE} AS ns3
RUN apt-get update \
 && apt-get install -y --no-install-recommends libns3.37 \
 && rm -rf /var/lib/apt/lists/*
COPY docker/add-user /opt/decider/libexec/
RUN /opt/decider/libexec/add-user
COPY --from=program /out/ /usr/local/
COPY --from=ns3-build /opt/decider/cache/ /opt/decider/cache/
ENV DECIDER_CACHE=/opt/decider/cache HOME=/home/decider
USER decider
WORKDIR /data
RUN decider doctor | grep '^ns3 *ready'
ENTRYPOINT ["decider"]
CMD ["--help"]
