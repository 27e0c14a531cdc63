package experiment

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
)

func (d *document) parseJSON(content []byte) (any, error) {
	lineAt := lineFinder(content)
	// Unmarshal checks the whole text first, and says where it is wrong.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(content, new(json.RawMessage))); ok {
		return nil, lineErrorf(lineAt(int(syntax.Offset)-1), "%v", syntax)
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.UseNumber()
	r := jsonReader{d, decoder, lineAt}
	return r.value("", 0)
}

type jsonReader struct {
	*document
	decoder *json.Decoder
	lineAt  func(offset int) int
}

func (r jsonReader) line() int { return r.lineAt(int(r.decoder.InputOffset())) }

func (r jsonReader) value(path string, depth int) (any, error) {
	token, err := r.decoder.Token()
	if err != nil {
		return nil, err
	}
	if err := r.count(r.line(), depth); err != nil {
		return nil, err
	}
	if path != "" {
		r.note(path, r.line())
	}
	switch token {
	case json.Delim('{'):
		return r.object(path, depth)
	case json.Delim('['):
		return r.array(path, depth)
	}
	if n, ok := token.(json.Number); ok {
		return numeral(n), nil
	}
	return token, nil
}

func (r jsonReader) object(path string, depth int) (any, error) {
	m := map[string]any{}
	for r.decoder.More() {
		token, err := r.decoder.Token()
		if err != nil {
			return nil, err
		}
		written, _ := token.(string)
		name, err := r.newKey(m, path, written, r.line())
		if err != nil {
			return nil, err
		}
		if m[name], err = r.value(join(path, name), depth+1); err != nil {
			return nil, err
		}
	}
	_, err := r.decoder.Token()
	return m, err
}

func (r jsonReader) array(path string, depth int) (any, error) {
	list := []any{}
	for r.decoder.More() {
		item, err := r.value(join(path, strconv.Itoa(len(list))), depth+1)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	_, err := r.decoder.Token()
	return list, err
}
