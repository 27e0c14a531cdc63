// Package toolchain finds ns-3 and ndnSIM on this machine, and compiles our C++
// against them.
package toolchain

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"decider/internal/fault"
)

// The engines that are not ours.
const (
	NS3    = "ns3"
	NdnSIM = "ndnsim"
)

// Packages are Debian's names for what compiling needs, besides a simulator.
const Packages = "g++ make cmake libzmq3-dev cppzmq-dev libmsgpack-cxx-dev"

// ErrMissing is wrapped by the error for a simulator that is not installed.
var ErrMissing = errors.New("not found")

// Installation is a simulator on this machine.
type Installation struct {
	Engine  string
	Version string
	Library string
}

// Find looks for an engine's simulator. For ndnSIM, dir names a tree or a prefix;
// if it is empty, DECIDER_NDNSIM does, and then the usual places are searched.
func Find(engine, dir string) (Installation, error) {
	switch engine {
	case NS3:
		return findNS3()
	case NdnSIM:
		return findNdnSIM(dir)
	}
	return Installation{}, fault.Unknown("simulator", engine, []string{NS3, NdnSIM})
}

func findNS3() (Installation, error) {
	// The name without a version comes with the headers; an image that has
	// compiled already needs only the other.
	for _, dir := range []string{"/usr/local/lib", "/usr/lib/*-linux-*", "/usr/lib64", "/usr/lib"} {
		found, _ := filepath.Glob(dir + "/libns3-core.so.[0-9]*")
		if len(found) == 0 {
			continue
		}
		library := found[len(found)-1]
		_, version, _ := strings.Cut(filepath.Base(library), ".so.")
		return Installation{NS3, "ns-3." + strings.Split(version, ".")[0], library}, nil
	}
	return Installation{}, fmt.Errorf("ns-3 was %w; on Debian or Ubuntu: apt install libns3-dev %s", ErrMissing, Packages)
}

var ndnSIMLibrary = regexp.MustCompile(`^libns3(.*)-ndnSIM(?:-(\w+))?\.so$`)

func findNdnSIM(dir string) (Installation, error) {
	if dir == "" {
		dir = os.Getenv("DECIDER_NDNSIM")
	}
	roots := []string{dir}
	if dir == "" {
		roots = usualPlaces()
	}
	var other string
	for _, root := range roots {
		for _, library := range librariesIn(root) {
			parts := ndnSIMLibrary.FindStringSubmatch(filepath.Base(library))
			if parts[1] == ".35" {
				return Installation{NdnSIM, strings.TrimSpace("ndnSIM 2.9 " + parts[2]), library}, nil
			}
			other = library
		}
	}
	const guide = "https://ndnsim.net/current/getting-started.html"
	switch {
	case other != "":
		return Installation{}, fmt.Errorf("ndnSIM 2.9 was %w: %s is another version; see %s", ErrMissing, other, guide)
	case dir != "":
		return Installation{}, fault.Inputf("%s has no compiled ndnSIM: no libns3.35-ndnSIM*.so in its build/lib or lib", dir)
	}
	return Installation{}, fmt.Errorf("ndnSIM was %w in %s; install 2.9 (%s), and name its folder with --ndnsim or DECIDER_NDNSIM",
		ErrMissing, strings.Join(roots, ", "), guide)
}

func usualPlaces() []string {
	places := []string{"/opt/ndnSIM", "/usr/local", "/usr"}
	if home, err := os.UserHomeDir(); err == nil {
		places = slices.Insert(places, 0, filepath.Join(home, "ndnSIM"))
	}
	return places
}

// librariesIn lists a tree's or prefix's ndnSIM libraries, debug ones last.
func librariesIn(root string) []string {
	root, _ = filepath.Abs(root)
	var fast, debug []string
	for _, sub := range []string{"build/lib", "ns-3/build/lib", "lib", "lib64"} {
		entries, _ := os.ReadDir(filepath.Join(root, sub))
		for _, entry := range entries {
			path := filepath.Join(root, sub, entry.Name())
			switch parts := ndnSIMLibrary.FindStringSubmatch(entry.Name()); {
			case parts == nil || parts[2] == "test":
			case parts[2] == "debug":
				debug = append(debug, path)
			default:
				fast = append(fast, path)
			}
		}
	}
	return append(fast, debug...)
}
