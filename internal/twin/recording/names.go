package recording

import "strconv"

// Name is a name that some application asks for.
type Name struct {
	URI string
	// Bytes is the length of its components on the wire.
	Bytes int32
	// Sequence is its last component's sequence number, if it has one.
	Sequence uint64
	// Answer is nil where the producer's usual one holds.
	Answer *Answer
}

const namesTitles = "name,name_bytes,sequence,payload,freshness_ns,other_bytes,delay_ns"

func readNames(path string) ([]Name, error) {
	t, err := openTable(path, namesTitles)
	if err != nil {
		return nil, err
	}
	defer t.close()
	var names []Name
	for t.next() {
		n := Name{URI: t.name(), Bytes: t.size("the name's length")}
		if cell := t.cell(); len(cell) > 0 {
			if n.Sequence, err = strconv.ParseUint(string(cell), 10, 64); err != nil {
				t.failf("the sequence number is %q", cell)
			}
		}
		if t.more() {
			n.Answer = new(t.answer(-1))
			n.Answer.Delay = t.duration("the delay")
		}
		t.done()
		names = append(names, n)
	}
	return names, t.err
}
