package toolchain

import (
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The parts of ndnSIM whose edits matter to us, in a user's words.
const (
	partForwarder  = "the forwarder"
	partStrategies = "the forwarding strategies"
	partStore      = "the store"
	partLRU        = "the lru policy"
	partFIFO       = "the priority_fifo policy"
	partScheduler  = "the scheduler"
	partSendData   = "Strategy::sendData"
	partTracer     = "CsTracer"
)

// stockPart is a part, and the digests that 2.8 and 2.9 give for it.
type stockPart struct {
	name string
	// files is a pattern under src/ndnSIM if it ends in .cpp, and else under the built headers.
	files string
	// from and to, if set, cut one function out of the file.
	from, to string
	digests  []string
}

var stockParts = []stockPart{
	{name: partForwarder, files: "NFD/daemon/fw/forwarder.cpp", digests: []string{"ca2fbcd5", "ef81f10f"}},
	{name: partForwarder, files: "NFD/daemon/fw/forwarder.hpp", digests: []string{"65596650", "06361b00"}},
	{name: partStrategies, files: "NFD/daemon/fw/*strategy*.cpp", digests: []string{"9a8971df", "4db9c9fc"}},
	{name: partStrategies, files: "NFD/daemon/fw/*strategy*.hpp", digests: []string{"4793f595", "d00ac12e"}},
	{name: partStore, files: "NFD/daemon/table/cs.cpp", digests: []string{"33cf172a"}},
	{name: partStore, files: "NFD/daemon/table/cs.hpp", digests: []string{"676a20cf", "1019de82"}},
	{name: partStore, files: "NFD/daemon/table/cs-entry.cpp", digests: []string{"ae3a88cf"}},
	{name: partStore, files: "NFD/daemon/table/cs-policy.cpp", digests: []string{"c5db4f71"}},
	{name: partLRU, files: "NFD/daemon/table/cs-policy-lru.cpp", digests: []string{"39d362a5"}},
	{name: partFIFO, files: "NFD/daemon/table/cs-policy-priority-fifo.cpp", digests: []string{"ade2781c"}},
	{name: partScheduler, files: "ndn-cxx/ndn-cxx/util/scheduler.cpp", digests: []string{"bf844c4d", "5637e470"}},
	{name: partTracer, files: "utils/tracers/ndn-cs-tracer.cpp", digests: []string{"5854c316"}},
	{
		name: partSendData, files: "NFD/daemon/fw/strategy.cpp", from: "Strategy::sendData(", to: "Strategy::sendDataToAll(",
		digests: []string{"4cbf3958", "e083747d"},
	},
}

// edits says which parts differ from the release's.
type edits struct {
	parts []string
	// hasSources is false for an installation, of which only the headers can be compared.
	hasSources bool
}

func (e edits) has(parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(e.parts, part) })
}

func (i Installation) edits() edits {
	sources := i.sources()
	found := edits{hasSources: exists(filepath.Join(sources, "NFD"))}
	for _, part := range stockParts {
		root := i.headers
		if strings.HasSuffix(part.files, ".cpp") {
			root = sources
		}
		digest := part.digestUnder(root)
		if digest != "" && !slices.Contains(part.digests, digest) && !found.has(part.name) {
			found.parts = append(found.parts, part.name)
		}
	}
	return found
}

// digestUnder is empty if there are no such files.
func (p stockPart) digestUnder(root string) string {
	folder := filepath.Join(root, filepath.Dir(p.files))
	entries, _ := os.ReadDir(folder)
	var code strings.Builder
	for _, entry := range entries {
		if matches, _ := filepath.Match(filepath.Base(p.files), entry.Name()); matches {
			text, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
			code.WriteString(essence(string(text)))
		}
	}
	text := code.String()
	if text == "" {
		return ""
	}
	if p.from != "" {
		_, text, _ = strings.Cut(text, p.from)
		text, _, _ = strings.Cut(text, p.to)
	}
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:4])
}

var (
	textOrComment = regexp.MustCompile(`(?s)"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/`)
	idleCode      = regexp.MustCompile(`#[ \t]*include[^\n]*|\b(?:NFD|NS)_LOG_\w+\s*\((?:"(?:\\.|[^"\\])*"|[^;"])*;|\s+`)
)

// essence leaves out of C++ what changes no behaviour: comments, includes, logging and layout.
func essence(code string) string {
	code = textOrComment.ReplaceAllStringFunc(code, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return " "
	})
	return idleCode.ReplaceAllString(code, "")
}
