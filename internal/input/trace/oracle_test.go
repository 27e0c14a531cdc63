package trace

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"strings"
	"testing"

	"decider/internal/fault"
)

func oracleRecords() string {
	records, _ := binary.Append(nil, binary.LittleEndian, []struct {
		Time   uint32
		Object uint64
		Size   uint32
		Next   int64
	}{{100, math.MaxUint64, 10, 3}, {103, 7, 20, -1}, {102, math.MaxUint64, 10, math.MaxInt64}})
	return string(records)
}

func TestOracleGeneralKeepsItsOrderUnlessAsked(t *testing.T) {
	const big = "18446744073709551615"
	for order, want := range map[string]string{
		"":        "0s " + big + " 10; 3s 7 20; 3s " + big + " 10",
		orderTime: "0s " + big + " 10; 2s " + big + " 10; 3s 7 20",
	} {
		if got, notes, err := survey(t, oracleRecords(), Options{Order: order}, 9); got != want || !strings.Contains(notes, "(line 3)") {
			t.Errorf("order %q: got %s, %q, %v; want %s", order, got, notes, err, want)
		}
	}
}

func TestOracleGeneralWithoutItsTimes(t *testing.T) {
	got, notes, err := survey(t, oracleRecords(), choose("time", "none"), 2)
	if want := "0s 18446744073709551615 10; 0s 7 20"; got != want || notes != "" {
		t.Errorf("got %s, %q, %v; want %s", got, notes, err, want)
	}
}

func TestBadOracleGeneralFiles(t *testing.T) {
	for _, c := range []struct {
		content, want string
		options       Options
	}{
		{oracleRecords()[:60], "ends inside record 3", Options{}},
		{"", "is empty", Options{Format: "oracleGeneral"}},
		{oracleRecords(), "no columns to choose", choose("object", "2")},
		{strings.Repeat("\x01\x02\x03\x04", 60), "not a text file", Options{}},
	} {
		if _, _, err := survey(t, c.content, c.options, 9); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func FuzzOracleGeneral(f *testing.F) {
	f.Add([]byte(oracleRecords()))
	f.Fuzz(func(t *testing.T, content []byte) {
		isOracle(content)
		r, err := openOracle(io.NopCloser(bytes.NewReader(content)), "f", Options{Order: orderAuto, TimeScale: 1})
		checkPromises(t, r, err)
	})
}
