package toolchain

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
)

// InstallLine says how to install what an engine needs, on this system. For ndnSIM
// that leaves out the simulator, which no distribution packages.
func InstallLine(engine string) string {
	if runtime.GOOS != "linux" {
		return "the " + engine + " engine needs Linux, or Decider's container"
	}
	release, err := os.ReadFile("/etc/os-release")
	if err != nil {
		release, _ = os.ReadFile("/usr/lib/os-release")
	}
	return installLine(engine, string(release))
}

// beforeTheSplit are the releases in which MessagePack's C++ headers
// are not yet a package of their own. Derived systems name the one that they follow.
var beforeTheSplit = []string{"buster", "bullseye", "bionic", "focal", "jammy"}

func installLine(engine, osRelease string) string {
	fields := map[string]string{}
	for line := range strings.Lines(osRelease) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		fields[key] = strings.Trim(value, `"'`)
	}
	family := strings.Fields(fields["ID"] + " " + fields["ID_LIKE"])
	if !slices.Contains(family, "debian") && !slices.Contains(family, "ubuntu") {
		needs := "a C++ compiler, make, CMake, and MessagePack's C++ headers (msgpack-cxx)"
		if engine == NS3 {
			needs = "ns-3, " + needs
		}
		return "install " + needs
	}
	packages := "g++ make cmake libmsgpack-cxx-dev"
	if slices.Contains(beforeTheSplit, cmp.Or(fields["UBUNTU_CODENAME"], fields["DEBIAN_CODENAME"], fields["VERSION_CODENAME"])) {
		packages = "g++ make cmake libmsgpack-dev"
	}
	if engine == NS3 {
		packages = "libns3-dev " + packages
	}
	return "on " + cmp.Or(fields["PRETTY_NAME"], fields["ID"]) + ", run: sudo apt install " + packages
}

// compiler is the command that CMake would choose.
func compiler() []string {
	return strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CXX")), "c++"))
}

// Lacking lists the programs that compiling needs, and that are not installed.
func Lacking() []string {
	return slices.DeleteFunc([]string{compiler()[0], "make", "cmake"}, func(tool string) bool {
		_, err := exec.LookPath(tool)
		return err == nil
	})
}
