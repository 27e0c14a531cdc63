// Package scaffold writes a new Go module that is Decider plus one strategy, and
// keeps its copy of Decider up to date.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"

	"decider/decisions"
	"decider/internal/fault"
	"decider/internal/model"
)

// CopyDir is where, in the new module, Decider's own source goes.
const CopyDir = "third_party/decider"

//go:embed templates
var templates embed.FS

var validName = regexp.MustCompile(`^[a-z]([a-z0-9-]{0,62}[a-z0-9])?$`)

// Write fills dir, which must be empty or absent, with a module for the named
// strategy. source is Decider's module. The new one gets a copy of it, and so
// builds without access to Decider's repository.
func Write(dir, name string, source fs.FS) error {
	if !validName.MatchString(name) {
		return fault.Inputf("%q is no name for a strategy: use up to 64 lower-case letters, digits and hyphens, "+
			"such as my-cache; --out chooses the folder", name)
	}
	if _, err := decisions.Lookup(name); err == nil {
		return fault.Inputf("there is a strategy %q already; choose another name", name)
	}
	files, err := render(name, source)
	if err != nil {
		return err
	}
	switch entries, err := os.ReadDir(dir); {
	case len(entries) > 0:
		return fault.Inputf("%s is not empty; choose another name, or another folder with --out", dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fault.Inputf("%w", err)
	}
	if err := writeFiles(dir, files); err != nil {
		return fmt.Errorf("%w; remove %s before you try again", err, dir)
	}
	return nil
}

func writeFiles(dir string, files map[string][]byte) error {
	for file, content := range files {
		name := filepath.Join(dir, filepath.FromSlash(file))
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(name, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// render returns the new module's files by path.
func render(name string, source fs.FS) (map[string][]byte, error) {
	ours, err := copyOf(source)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{"go.sum": ours["go.sum"]}
	for file, content := range ours {
		files[path.Join(CopyDir, file)] = content
	}
	all, err := template.ParseFS(templates, "templates/*")
	if err != nil {
		return nil, err
	}
	values := map[string]string{"Name": name, "CopyDir": CopyDir, "Requirements": requirements(ours["go.mod"])}
	for _, t := range all.Templates() {
		var out bytes.Buffer
		if err := t.Execute(&out, values); err != nil {
			return nil, err
		}
		// Embedding passes over names that begin with a dot.
		files[strings.Replace(strings.TrimSuffix(t.Name(), ".tmpl"), "dot-", ".", 1)] = out.Bytes()
	}
	return files, nil
}

// copyOf returns the files of CopyDir.
func copyOf(source fs.FS) (map[string][]byte, error) {
	if source == nil {
		return nil, errors.New("this program carries no copy of Decider's source; build it with decider.Main")
	}
	files, err := filesOf(source, func(name string) bool {
		return !strings.HasSuffix(name, "_test.go") && !strings.Contains("/"+name, "/testdata/")
	})
	files[stampFile] = []byte(model.Version + " " + digest(files) + "\n")
	return files, err
}

func filesOf(folder fs.FS, wanted func(name string) bool) (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && wanted(name) {
			files[name], err = fs.ReadFile(folder, name)
		}
		return err
	})
}

var (
	moduleLine  = regexp.MustCompile(`(?m)^module .*\n`)
	requirement = regexp.MustCompile(`(?m)^((?:\t|require )\S+ v\S+)$`)
)

// requirements returns Decider's go.mod as it applies to a module that uses it.
func requirements(goMod []byte) string {
	return string(bytes.TrimSpace(requirement.ReplaceAll(moduleLine.ReplaceAll(goMod, nil), []byte("$1 // indirect"))))
}
