package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"decider/decisions"
	"decider/internal/fault"
)

func init() { commands = append(commands, (*app).strategiesCommand) }

// registration is a strategy or a replacement policy, as --json prints it.
type registration struct {
	Name      string              `json:"name"`
	Kind      string              `json:"kind"` // "strategy" or "replacement"
	Summary   string              `json:"summary"`
	Citation  string              `json:"citation,omitempty"`
	Knowledge decisions.Knowledge `json:"knowledge,omitempty"`
	Tiered    bool                `json:"tiered,omitempty"`
	Params    []parameter         `json:"params"`
}

type parameter struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Value any    `json:"default"`
	Help  string `json:"help"`
}

func (a *app) strategiesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:       "strategies [NAME]",
		Short:     "List the strategies and replacement policies, or describe one",
		Example:   "  decider strategies\n  decider strategies cdbpc",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: registeredNames(),
		RunE: func(_ *cobra.Command, args []string) error {
			all, write := registrations(), listRegistrations
			if len(args) > 0 {
				all, write = slices.DeleteFunc(all, func(r registration) bool { return r.Name != args[0] }), describeRegistrations
				if len(all) == 0 {
					return fault.Unknown("strategy or replacement policy", args[0], registeredNames())
				}
			}
			if asJSON {
				return encodeRegistrations(a.stdout, all)
			}
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			write(table, all)
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	return cmd
}

func registrations() []registration {
	var all []registration
	for _, s := range decisions.Strategies() {
		all = append(all, registration{s.Name, "strategy", s.Summary, s.Citation, s.Knowledge, s.Tiered, parameters(decisions.Params(s.New()))})
	}
	for _, p := range decisions.Policies() {
		all = append(all, registration{Name: p.Name, Kind: "replacement", Summary: p.Summary, Citation: p.Citation, Params: parameters(p.Params())})
	}
	return all
}

func parameters(params []decisions.Param) []parameter {
	all := []parameter{}
	for _, p := range params {
		all = append(all, parameter{p.Name, p.Type, p.Value, p.Help})
	}
	return all
}

func (r registration) defaults() string {
	var pairs []string
	for _, p := range r.Params {
		pairs = append(pairs, fmt.Sprintf("%s=%v", p.Name, p.Value))
	}
	return strings.Join(pairs, " ")
}

func registeredNames() []string {
	var names []string
	for _, s := range decisions.Strategies() {
		names = append(names, s.Name)
	}
	for _, p := range decisions.Policies() {
		names = append(names, p.Name)
	}
	return names
}

func encodeRegistrations(w io.Writer, all []registration) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, r := range all {
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}

func listRegistrations(w io.Writer, all []registration) {
	fmt.Fprintln(w, "strategy\tknows\tdoes")
	for _, r := range all {
		if r.Kind != "strategy" {
			continue
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", r.Name, r.Knowledge, r.Summary)
		if len(r.Params) > 0 {
			fmt.Fprintf(w, "\t\t  %s\n", r.defaults())
		}
	}
	fmt.Fprintln(w, "\nreplacement\tdoes")
	for _, r := range all {
		if r.Kind != "replacement" {
			continue
		}
		fmt.Fprintf(w, "%s\t%s\n", r.Name, r.Summary)
		if len(r.Params) > 0 {
			fmt.Fprintf(w, "\t  %s\n", r.defaults())
		}
	}
	fmt.Fprintln(w, "\n`decider strategies NAME` explains the parameters, and gives the source.")
}

func describeRegistrations(w io.Writer, all []registration) {
	for _, r := range all {
		fmt.Fprintf(w, "%s: %s\n\n", r.Name, r.Summary)
		if r.Kind == "replacement" {
			fmt.Fprintf(w, "Use\t--set cache.eviction=%s\n", r.Name)
		} else {
			fmt.Fprintf(w, "Knows\t%s\n", r.Knowledge)
		}
		if r.Tiered {
			fmt.Fprintln(w, "Needs\ttopology.generator: mobile-cdn")
		}
		if r.Citation != "" {
			fmt.Fprintf(w, "Source\t%s\n", r.Citation)
		}
		if len(r.Params) > 0 {
			fmt.Fprintln(w, "\nparameter\ttype\tdefault\tmeaning")
			for _, p := range r.Params {
				fmt.Fprintf(w, "%s\t%s\t%v\t%s\n", p.Name, p.Type, p.Value, p.Help)
			}
			fmt.Fprintf(w, "\nSet one with --set %s.%s=%v\n", r.Name, r.Params[0].Name, r.Params[0].Value)
		}
	}
}
