package model

import (
	"errors"
	"io"
)

// EachRequest opens the requests, and visits them in order until visit returns false.
func EachRequest(open func() (RequestSource, error), visit func(Request) bool) error {
	source, err := open()
	if err != nil {
		return err
	}
	for buf := make([]Request, 2048); err == nil; {
		var n int
		n, err = source.Read(buf)
		for _, r := range buf[:n] {
			if !visit(r) {
				return source.Close()
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, source.Close())
}
