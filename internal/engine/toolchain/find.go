// Package toolchain finds ns-3 and ndnSIM on this machine, and compiles our C++
// against them.
package toolchain

import (
	"cmp"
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
	// For ndnSIM: its release, as "2.9", and the folder of its own headers.
	release, headers string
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
				latest, found = release, Installation{Engine: NS3, Version: fmt.Sprint("ns-3.", release), Library: library}
			}
		}
		if latest > 0 {
			return found, nil
		}
	}
	return Installation{}, fmt.Errorf("ns-3 was %w; %s", ErrMissing, InstallLine(NS3))
}

func findNdnSIM(dir string) (Installation, error) {
	dir = cmp.Or(dir, os.Getenv("DECIDER_NDNSIM"))
	roots := placesFor(dir)
	var unfit error
	for _, root := range roots {
		for _, library := range librariesIn(root) {
			found, err := ndnSIMAt(library)
			if err == nil {
				return found, nil
			}
			unfit = cmp.Or(unfit, err)
		}
	}
	switch {
	case unfit != nil:
		return Installation{}, unfit
	case dir != "":
		return Installation{}, fault.Inputf("%s has no compiled ndnSIM: no libns3*-ndnSIM*.so in its build/lib or lib", dir)
	}
	return Installation{}, fmt.Errorf("ndnSIM was %w in %s; install 2.8 or 2.9 (%s), and name its folder with --ndnsim or DECIDER_NDNSIM",
		ErrMissing, strings.Join(roots, ", "), guide)
}

// placesFor returns the folder that the user has named, or else the usual ones.
func placesFor(dir string) []string {
	if dir != "" {
		return []string{dir}
	}
	places := []string{"/opt/ndnSIM", "/usr/local", "/usr"}
	if home, err := os.UserHomeDir(); err == nil {
		places = slices.Insert(places, 0, filepath.Join(home, "ndnSIM"))
	}
	return places
}

// libraryFolders lists where a tree or a prefix may have its libraries. Releases that we
// can only name have them in build itself.
func libraryFolders(root string) (folders []string) {
	root, _ = filepath.Abs(root)
	for _, sub := range []string{"build/lib", "ns-3/build/lib", "lib", "lib64", "build", "ns-3/build"} {
		folders = append(folders, filepath.Join(root, sub))
	}
	return folders
}

// librariesIn lists a tree's or prefix's ndnSIM libraries, debug ones last.
func librariesIn(root string) []string {
	var fast, debug []string
	for _, folder := range libraryFolders(root) {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			path := filepath.Join(folder, entry.Name())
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
