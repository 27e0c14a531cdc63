package bridge

import (
	"bytes"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

func TestIntegersAgreeWithMsgpack(t *testing.T) {
	for bit := range 64 {
		edge := int64(1) << bit
		for _, n := range []int64{edge - 1, edge, edge + 1, -edge - 1, -edge} {
			var theirs bytes.Buffer
			_ = msgpack.NewEncoder(&theirs).EncodeInt(n)
			var d decoder
			d.reset(theirs.Bytes())
			if got := d.integer(); got != n || d.err != nil || d.bytes.Len() > 0 {
				t.Errorf("read %x as %d, %v; want %d", theirs.Bytes(), got, d.err, n)
			}
			d.reset(theirs.Bytes()[:theirs.Len()-1])
			if d.integer(); d.err == nil {
				t.Errorf("read %d without its last byte", n)
			}
			ours := appendInteger(nil, n)
			var got int64
			if err := msgpack.Unmarshal(ours, &got); got != n || err != nil || (n >= -32 && len(ours) != theirs.Len()) {
				t.Errorf("wrote %d as %x, which is %d, %v", n, ours, got, err)
			}
		}
	}
}
