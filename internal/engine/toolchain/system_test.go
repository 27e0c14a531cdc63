package toolchain

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestEachSystemGetsItsOwnPackageNames(t *testing.T) {
	const before, after = " libmsgpack-dev", " libmsgpack-cxx-dev"
	for osRelease, want := range map[string]string{
		"ID=ubuntu\nID_LIKE=debian\nVERSION_CODENAME=focal\nUBUNTU_CODENAME=focal\n":              before,
		"ID=ubuntu\nID_LIKE=debian\nVERSION_CODENAME=jammy\nUBUNTU_CODENAME=jammy\n":              before,
		"ID=ubuntu\nID_LIKE=debian\nVERSION_CODENAME=noble\nUBUNTU_CODENAME=noble\n":              after,
		"ID=linuxmint\nID_LIKE=\"ubuntu debian\"\nVERSION_CODENAME=vera\nUBUNTU_CODENAME=jammy\n": before,
		"ID=debian\nVERSION_CODENAME=bullseye\n":                                                  before,
		"ID=debian\nVERSION_CODENAME=bookworm\n":                                                  after,
		"ID=debian\nVERSION_CODENAME=trixie\n":                                                    after,
	} {
		ns3, ndnSIM := installLine(NS3, osRelease), installLine(NdnSIM, osRelease)
		if !strings.HasSuffix(ns3, want) || !strings.Contains(ns3, "sudo apt install libns3-dev ") || ndnSIM != strings.Replace(ns3, "libns3-dev ", "", 1) {
			t.Errorf("%q: %q and %q", osRelease, ns3, ndnSIM)
		}
	}
	if line := installLine(NS3, "ID=\"rocky\"\nID_LIKE=\"rhel fedora\"\n"); strings.Contains(line, "apt") || !strings.Contains(line, "CMake") {
		t.Errorf("a system without apt: %q", line)
	}
}

func TestFindsNS3UnderEachKindOfName(t *testing.T) {
	for version, files := range map[string][]string{
		"ns-3.31": {"libns3.31-core.so", "libns3.31-core-test.so"},
		"ns-3.35": {"libns3.35-core.so.0"},
		"ns-3.43": {"libns3-core.so.43", "libns3-core.so", "libns3-core.so.37"},
		"ns-3.30": {"libns3.30-core-default.so", "libns3.35-core-debug.so", "libns3.35-ndnSIM-debug.so"},
	} {
		if found, err := findNS3(t.TempDir(), folderWith(t, files...)); err != nil || found.Version != version || filepath.Base(found.Library) != files[0] {
			t.Errorf("of %v, found %+v, %v", files, found, err)
		}
	}
}
