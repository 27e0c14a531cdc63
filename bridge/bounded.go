package bridge

import (
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// bounded is a list of at most maxElements. Without it, each byte of a message
// could stand for an empty element of a hundred bytes.
type bounded[T any] []T

func (b *bounded[T]) DecodeMsgpack(d *msgpack.Decoder) error {
	n, err := d.DecodeArrayLen()
	if err != nil {
		return err
	}
	if n > maxElements {
		return fmt.Errorf("a list has %d elements, and the limit is %d", n, maxElements)
	}
	*b = make([]T, max(n, 0))
	for i := range *b {
		if err := d.Decode(&(*b)[i]); err != nil {
			return err
		}
	}
	return nil
}
