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
	"strconv"
	"strings"

	"decider/internal/fault"
)

// The engines that are not ours.
const (
	NS3    = "ns3"
	NdnSIM = "ndnsim"
)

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
		return findNS3("/usr/local/lib", "/usr/local/lib64", "/usr/lib/*-linux-*", "/usr/lib64", "/usr/lib")
	case NdnSIM:
		return findNdnSIM(dir)
	}
	return Installation{}, fault.Unknown("simulator", engine, []string{NS3, NdnSIM})
}

// ns3Library matches libns3-core.so.37, libns3.35-core.so and libns3.41-core-default.so.
var ns3Library = regexp.MustCompile(`^libns3(?:\.(\d+)-core(?:-\w+)?\.so|-core\.so\.(\d+))[.\d]*$`)

// findNS3 takes the latest release in the first folder that has one. It does not ask
// for headers, since an image that has compiled already needs none.
func findNS3(folders ...string) (Installation, error) {
	for _, folder := range folders {
		var found Installation
		latest := 0
		libraries, _ := filepath.Glob(folder + "/libns3*-core*.so*")
		for _, library := range libraries {
			parts := ns3Library.FindStringSubmatch(filepath.Base(library))
			if parts == nil || strings.Contains(parts[0], "-test") {
				continue
			}
			// The ns-3 that is installed with ndnSIM is not a stock one.
			if _, err := os.Stat(filepath.Join(filepath.Dir(library), strings.Replace(parts[0], "-core", "-ndnSIM", 1))); err == nil {
				continue
			}
			if release, _ := strconv.Atoi(parts[1] + parts[2]); release > latest {
				latest, found = release, Installation{NS3, fmt.Sprint("ns-3.", release), library}
			}
		}
		if latest > 0 {
			return found, nil
		}
	}
	return Installation{}, fmt.Errorf("ns-3 was %w; %s", ErrMissing, InstallLine(NS3))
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
