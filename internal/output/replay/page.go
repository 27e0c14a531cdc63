package replay

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"

	"decider/internal/output/decisionlog"
)

//go:embed page
var source embed.FS

// Mark is within the first kilobyte of every page, and so tells it from a file of the user's.
const Mark = `<meta name="generator" content="decider replay">`

// Write makes the page of the log at path. It returns what the page leaves out.
func Write(w io.Writer, path string, o Options) (notes []string, err error) {
	f, err := shoot(path, o, MaxEvents)
	if err != nil {
		return nil, err
	}
	return f.notes, f.write(w)
}

func (f *film) write(w io.Writer) error {
	var script []byte
	for _, name := range []string{"history", "map", "strip", "panels", "controls"} {
		part, err := source.ReadFile("page/" + name + ".js")
		if err != nil {
			return err
		}
		script = append(script, part...)
	}
	// Marshal escapes < and >, so no name can end the element that holds it.
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	hash := sha256.Sum256(script)
	return template.Must(template.ParseFS(source, "page/page.html")).Execute(w, struct {
		decisionlog.Header
		Notes        []string
		Hash         string
		Data, Script template.JS
	}{f.header, f.notes, base64.StdEncoding.EncodeToString(hash[:]), template.JS(data), template.JS(script)})
}
