// Package recording reads and writes a twin's files. docs/twins.md gives their formats.
package recording

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"decider/internal/fault"
)

// Format is the version of the files that this release writes. It covers all three.
const Format = 1

// The files of a twin's folder.
const (
	DescriptionFile = "twin.json"
	EventsFile      = "events.csv"
	NamesFile       = "names.csv"
	// scenariosPart is what the scenario writes of the description.
	scenariosPart = "recorded.json"
)

// Variable names, in a scenario's environment, the folder that it is to record into.
const Variable = "DECIDER_RECORD"

// ErrUnfair begins the refusal of a scenario that no twin can stand for.
var ErrUnfair = errors.New("no twin of this scenario can be fair")

// Twin is what does not change in time, of a recorded scenario.
type Twin struct {
	Format int `json:"format"`
	// Command is how the scenario was started, for the reader. Nothing runs it.
	Command string `json:"command"`
	// Seed is that of the recorded run.
	Seed uint64 `json:"seed"`
	// LeftOut lists what the scenario does and the twin does not.
	LeftOut []string `json:"left_out"`
	// Assumed lists what must hold for the twin to be exact, and no one run can show.
	Assumed []string `json:"assumed"`
	Checks  []Check  `json:"checks"`
	// Network is the scenario's hello: its nodes, stores and links.
	Network json.RawMessage `json:"network"`
	// Faces are in the order in which a node sends one Data to them.
	Faces []Face `json:"faces"`
	// Hears pairs each node on a shared medium with those that it has heard.
	Hears [][2]int32 `json:"hears"`
	// OwnInterest is the form of a strategy's notices and fetches.
	OwnInterest Form  `json:"own_interest"`
	Clock       Clock `json:"clock"`
	// Seal is a hash of all the rest, and of the other two files, as they were checked.
	Seal string `json:"seal"`

	// Dir is the folder that holds the files.
	Dir string `json:"-"`
	// Edited says that the files are not those that were checked.
	Edited bool `json:"-"`
	// Names is indexed by the numbers that events use.
	Names []Name `json:"-"`
}

// Check is how one strategy came out on the scenario and on its twin.
type Check struct {
	Strategy string `json:"strategy"`
	// These are the scenario's. Result is a hash of all its results.
	Digest   string  `json:"digest"`
	Requests int64   `json:"requests"`
	DelayMs  float64 `json:"delay_ms"`
	Result   string  `json:"result"`
	// Differences is empty if the twin gave the same.
	Differences []string `json:"differences,omitempty"`
}

// Face is one of NFD's. It has either an Application or a Device.
type Face struct {
	Node int32 `json:"node"`
	// ID is NFD's for it, within its node.
	ID          int64        `json:"id"`
	Application *Application `json:"application,omitempty"`
	Device      *Device      `json:"device,omitempty"`
}

// Device says how a face on a link or a shared medium makes frames.
type Device struct {
	// Link is 2i at link i's first node and 2i+1 at its second, or -1 on a shared medium.
	Link      int32 `json:"link"`
	MTU       int32 `json:"mtu"`
	Fragments bool  `json:"fragments"`
	// MarkAbove is the queue's length in bytes over which NFD marks congestion, or -1.
	MarkAbove    int64         `json:"mark_above"`
	MarkInterval time.Duration `json:"mark_interval_ns"`
	MultiAccess  bool          `json:"multi_access,omitempty"`
	AdHoc        bool          `json:"ad_hoc,omitempty"`
	Medium       int64         `json:"medium,omitempty"`
	Radio        bool          `json:"radio,omitempty"`
}

// Application is what is at the far end of a local face.
type Application struct {
	Type string `json:"type"`
	// Timeouts is set for ndnSIM's consumers, whose requests last until they have their Data.
	Timeouts *Timeouts `json:"timeouts,omitempty"`
	// Pace is set for those whose retransmissions a twin makes itself.
	Pace *Pace `json:"pace,omitempty"`
	// Answer is its Data for each name that has none of its own.
	Answer *Answer `json:"answer,omitempty"`
}

// Timeouts holds the settings of a consumer's estimator of round trips.
type Timeouts struct {
	CheckPeriod    time.Duration `json:"check_period_ns"`
	FirstCheck     time.Duration `json:"first_check_ns"`
	Estimate       time.Duration `json:"estimate_ns"`
	Least          float64       `json:"least_s"`
	Most           float64       `json:"most_s"`
	MostMultiplier float64       `json:"most_multiplier"`
	Gain           float64       `json:"gain"`
	VarianceGain   float64       `json:"variance_gain"`
}

// Pace describes a consumer that sends one Interest in each of its turns.
type Pace struct {
	// Turns is how many the events hold.
	Turns int64 `json:"turns"`
	// Draws is how many new names it may ask for, or -1 for any number.
	Draws int64 `json:"draws"`
	// Gap is the mean time between turns. Regular says that it is the only one.
	Gap     time.Duration `json:"gap_ns"`
	Regular bool          `json:"regular"`
	// RanOut says that it had all its draws before the end.
	RanOut bool `json:"ran_out"`
	// Steady says that the scenario left its prefix, popularity and timer as they were.
	Steady bool `json:"steady"`
}

// Answer is a Data, but for its name.
type Answer struct {
	// Payload is -1 for Data that never comes.
	Payload    int64         `json:"payload"`
	Freshness  time.Duration `json:"freshness_ns"`
	OtherBytes int32         `json:"other_bytes"`
	Delay      time.Duration `json:"delay_ns"`
}

// The selectors of an Interest.
const (
	CanBePrefix = 1
	MustBeFresh = 2
)

// Form is an Interest, but for its name.
type Form struct {
	Lifetime  time.Duration `json:"lifetime_ns"`
	Selectors uint8         `json:"selectors"`
	// HopLimit is -1 for none.
	HopLimit   int16 `json:"hop_limit"`
	OtherBytes int32 `json:"other_bytes"`
}

// Clock says how the scenario's ns-3 turns seconds into nanoseconds.
type Clock struct {
	RoundsSeconds   bool `json:"rounds_seconds"`
	SendsByIntegers bool `json:"sends_by_integers"`
}

// Collect takes up what a scenario has just recorded into a folder. refusals lists
// the scenario's reasons why no twin of it can be fair.
func Collect(dir string, network json.RawMessage) (t *Twin, refusals []string, err error) {
	path := filepath.Join(dir, scenariosPart)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fault.Inputf("the scenario recorded nothing: it was compiled with an earlier release, so compile it again")
	}
	if err != nil {
		return nil, nil, err
	}
	part := struct {
		*Twin
		Refusals []string `json:"refusals"`
	}{Twin: &Twin{Format: Format, Network: network, Dir: dir}}
	if err := json.Unmarshal(text, &part); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	if part.Names, err = readNames(filepath.Join(dir, NamesFile)); err != nil {
		return nil, nil, err
	}
	return part.Twin, part.Refusals, os.Remove(path)
}

// Save seals the twin, and writes its description beside the other files.
func (t *Twin) Save() (err error) {
	if t.Seal, err = t.hash(); err != nil {
		return err
	}
	text, err := json.MarshalIndent(t, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(t.Dir, DescriptionFile), append(text, '\n'), 0o666)
}

// Open reads a twin, but for its events.
func Open(dir string) (*Twin, error) {
	path := filepath.Join(dir, DescriptionFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.Inputf("%s holds no twin: %w", dir, err)
	}
	text = bytes.TrimPrefix(text, byteOrderMark)
	t := &Twin{Dir: dir}
	// Decoding goes on past a field of the wrong type, so a later version is seen as such.
	err = json.Unmarshal(text, t)
	switch {
	case t.Format > Format:
		return nil, fault.Inputf("%s has format version %d, and this release reads up to version %d", path, t.Format, Format)
	case err != nil:
		return nil, fault.Inputf("%s:%d: %w", path, lineOf(err, text), err)
	case t.Format < 1:
		return nil, fault.Inputf("%s has no format version, so it is no twin's", path)
	}
	if err := t.check(); err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	if t.Names, err = readNames(filepath.Join(dir, NamesFile)); err != nil {
		return nil, err
	}
	seal, err := t.hash()
	t.Edited = seal != t.Seal
	return t, err
}

var byteOrderMark = []byte("\xef\xbb\xbf")

func lineOf(err error, text []byte) int {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = wrong.Offset
	}
	return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n"))
}

// hash leaves out layout and line ends, which sharing a file may change. A field that is
// added to these types must be omitted when empty, or older twins would count as edited.
func (t *Twin) hash() (string, error) {
	unsealed := *t
	unsealed.Seal = ""
	text, err := json.Marshal(unsealed)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	sum.Write(text)
	for _, name := range []string{NamesFile, EventsFile} {
		file, err := os.Open(filepath.Join(t.Dir, name))
		if err != nil {
			return "", fault.Inputf("the twin is not whole: %w", err)
		}
		_, err = io.Copy(withoutReturns{sum}, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:16]), nil
}

type withoutReturns struct{ to io.Writer }

func (w withoutReturns) Write(p []byte) (int, error) {
	for part := range bytes.SplitSeq(p, []byte("\r")) {
		if _, err := w.to.Write(part); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}
