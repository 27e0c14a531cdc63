package toolchain

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
)

// speedup is a file of ns3-scenarios/speedups that defines functions of ndnSIM anew.
type speedup struct {
	file string
	// sources are patterns under src/ndnSIM for all the code that it stands in for.
	sources []string
	// digests are those of 2.8 and 2.9.
	digests []string
}

const blockSources = "ndn-cxx/ndn-cxx/encoding/block.?pp"

var speedups = []speedup{
	{"blocks", []string{blockSources}, []string{"a77b2b7f", "f2a0dbb5"}},
	{"block_header", []string{blockSources, "model/ndn-block-header.?pp"}, []string{"942be49d", "68fd7cc6"}},
	{"dead_nonces", []string{"NFD/daemon/table/dead-nonce-list.?pp"}, []string{"874ec466", "178288c2"}},
	{"frames", []string{
		blockSources, "NFD/daemon/face/generic-link-service.?pp", "NFD/daemon/face/lp-fragmenter.?pp", "NFD/daemon/face/lp-reassembler.?pp",
		"ndn-cxx/ndn-cxx/lp/packet.?pp", "ndn-cxx/ndn-cxx/lp/field*.hpp", "ndn-cxx/ndn-cxx/lp/tlv.hpp",
	}, []string{"e39a9aef", "745eac0e"}},
	{"send_queues", []string{"model/ndn-net-device-transport.?pp"}, []string{"0040d205", "26c516ae"}},
	{"stores", []string{
		blockSources, "NFD/daemon/table/cs.?pp", "NFD/daemon/table/cs-entry.?pp",
		"ndn-cxx/ndn-cxx/name.?pp", "ndn-cxx/ndn-cxx/name-component.?pp", "ndn-cxx/ndn-cxx/interest.cpp",
	}, []string{"b75307b4", "08a1caf1"}},
	{"zipf", []string{"apps/ndn-consumer-zipf-mandelbrot.?pp"}, []string{"4698953d"}},
}

// stockSpeedups names the files whose sources this tree has as its release does. An
// installation has no sources to tell by, and so gets none.
func (i Installation) stockSpeedups() (files []string) {
	for _, s := range speedups {
		if slices.Contains(s.digests, s.digestUnder(i.sources())) {
			files = append(files, s.file)
		}
	}
	return files
}

func (s speedup) digestUnder(root string) string {
	h := sha256.New()
	for _, files := range s.sources {
		h.Write([]byte(stockPart{files: files}.digestUnder(root) + ","))
	}
	return hex.EncodeToString(h.Sum(nil)[:4])
}

func (i Installation) sources() string {
	return filepath.Join(i.headers, "..", "..", "..", "src", "ndnSIM")
}
