package toolchain

import (
	"debug/elf"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// ndnSIMLibrary matches libns3.35-ndnSIM-debug.so and libns3-dev-ndnSIM.so. It gives the
// family, which is also the name of an installation's folder of headers, and the profile.
var ndnSIMLibrary = regexp.MustCompile(`^lib(ns3.*)-ndnSIM(?:-(\w+))?\.so$`)

// firstHeaders tells ndnSIM's releases apart, newest first, by a header that each was the
// first to have. Neither the libraries' names nor the version headers can be relied on.
var firstHeaders = []struct{ release, header string }{
	{"2.9", "ndn-cxx/util/span.hpp"},
	{"2.8", "NFD/daemon/face/face-common.hpp"},
	{"2.7", "NFD/daemon/fw/self-learning-strategy.hpp"},
	{"2.6", "apps/ndn-consumer-pcon.hpp"},
	{"2.5", "NFD/daemon/mgmt/cs-manager.hpp"},
	{"2.4", "NFD/daemon/face/lp-reliability.hpp"},
	{"2.3", "model/ndn-block-header.hpp"},
	{"2.2", "model/ndn-app-link-service.hpp"},
	{"2.1", "helper/ndn-scenario-helper.hpp"},
	{"2.0", "apps/ndn-app.hpp"},
	{"1.0", "model/ndn-l3-protocol.h"},
}

const guide = "https://ndnsim.net/current/getting-started.html"

// ndnSIMAt describes the ndnSIM that a library belongs to. The error for a release that we
// do not support wraps ErrMissing.
func ndnSIMAt(library string) (Installation, error) {
	// A study's working folder holds links to the libraries, and no headers beside them.
	target, err := filepath.EvalSymlinks(library)
	if err != nil {
		return Installation{}, err
	}
	if filepath.Base(target) == filepath.Base(library) {
		library = target
	}
	found := Installation{Engine: NdnSIM, Library: library}
	parts := ndnSIMLibrary.FindStringSubmatch(filepath.Base(library))
	family, profile := parts[1], parts[2]
	found.headers, found.release = releaseBeside(filepath.Dir(library), family)
	// An image that has compiled our code already needs no headers.
	if found.release == "" && family == "ns3.35" {
		found.release = "2.9"
	}
	switch found.release {
	case "2.8", "2.9":
		found.Version = strings.TrimSpace("ndnSIM " + found.release + " " + profile)
		return found, nil
	case "":
		return Installation{}, fmt.Errorf("ndnSIM's headers were %w beside %s, so Decider cannot compile for it", ErrMissing, library)
	}
	return Installation{}, fmt.Errorf("ndnSIM 2.8 or 2.9 was %w: %s is ndnSIM %s, which is too old; see %s",
		ErrMissing, library, found.release, guide)
}

// ReleaseAmong names the ndnSIM among a process's libraries, as "ndnSIM 2.9" or just "ndnSIM".
func ReleaseAmong(libraries []string) string {
	for _, library := range libraries {
		if !ndnSIMLibrary.MatchString(filepath.Base(library)) {
			continue
		}
		if found, err := ndnSIMAt(library); err == nil {
			return "ndnSIM " + found.release
		}
	}
	return "ndnSIM"
}

// releaseBeside finds the headers of a tree or an installation, from its folder of libraries.
func releaseBeside(libraries, family string) (headers, release string) {
	for _, relative := range []string{"..", ".", "../include/" + family, "../../include/" + family} {
		headers = filepath.Join(libraries, relative, "ns3", "ndnSIM")
		for _, first := range firstHeaders {
			if exists(filepath.Join(headers, first.header)) {
				return headers, first.release
			}
		}
	}
	return "", ""
}

// releaseFlags tells CMake what ns3-scenarios/ndnsim/release.hpp needs to know.
func (i Installation) releaseFlags() []string {
	flags := []string{"-DDECIDER_NDNSIM=" + strings.ReplaceAll(i.release, ".", "")}
	// 2.9 uses the stand-in under any standard.
	if i.release == "2.8" && beforeCxx17(i.Library) {
		flags = append(flags, "-DDECIDER_BEFORE_CXX17=ON")
	}
	return flags
}

// beforeCxx17 reports whether the library uses ndn-cxx's stand-in for std::optional.
func beforeCxx17(library string) bool {
	file, err := elf.Open(library)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	symbols, _ := file.DynamicSymbols()
	return slices.ContainsFunc(symbols, func(s elf.Symbol) bool {
		return strings.HasPrefix(s.Name, "_ZN3ndn8Interest11setHopLimit") && strings.Contains(s.Name, "optional_lite")
	})
}
