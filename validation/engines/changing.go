package engines

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"decider/internal/model"
)

// filesLast outlasts the requests of a full check, in milliseconds.
const filesLast = 8000

// input is a file that a condition's key names.
type input struct {
	key  string
	text func(seed uint64, tiered bool) string
}

// write returns the setting that names the file, and what removes it.
func (in input) write(seed uint64, tiered bool) (setting string, remove func(), err error) {
	file, err := os.CreateTemp("", "decider-engines-")
	if err != nil {
		return "", nil, err
	}
	remove = func() { _ = os.Remove(file.Name()) }
	_, err = file.WriteString(in.text(seed, tiered))
	if closing := file.Close(); err == nil {
		err = closing
	}
	if err != nil {
		remove()
	}
	return in.key + "=" + strconv.Quote(file.Name()), remove, err
}

// contacts has links of the topology and new ones come and go, each time with another
// delay. Some contacts touch, and some gaps are shorter than a packet's flight.
func contacts(seed uint64, tiered bool) string {
	var text strings.Builder
	rng := model.Rand(seed, "contacts", 0)
	for i := range 24 {
		a, b := fmt.Sprint("r", i/2), fmt.Sprint("r", (i/2+1+4*(i%2))%12)
		if tiered {
			a, b = fmt.Sprint("device", i%9), fmt.Sprint("station", i/9)
		}
		for from := rng.IntN(2) * rng.IntN(300); from < filesLast; {
			to := from + 1 + rng.IntN(400)
			fmt.Fprintf(&text, "%s,%s,%dms,%dms,%dus\n", a, b, from, to, rng.IntN(6000))
			from = to + [...]int{0, 1, 150, 600}[rng.IntN(4)]
		}
	}
	return text.String()
}

// traffic has vehicles race along a road, vanish at its end, and return at its start.
// In a mobile CDN they are its devices.
func traffic(seed uint64, tiered bool) string {
	const vehicles, road, lap, step = 9, 900, 1100, 50
	name := "car"
	if tiered {
		name = "device"
	}
	var text strings.Builder
	for now := 0; now <= filesLast; now += step {
		fmt.Fprintf(&text, "<timestep time='%g'>\n", float64(now)/1000)
		for v := range vehicles {
			rng := model.Rand(seed, "traffic", v)
			x := (rng.IntN(lap) + (300+rng.IntN(900))*now/1000) % lap
			if x < road {
				fmt.Fprintf(&text, "<vehicle id='%s%d' x='%d' y='%d'/>\n", name, v, x, 10*v)
			}
		}
		text.WriteString("</timestep>\n")
	}
	return "<fcd-export>\n" + text.String() + "</fcd-export>\n"
}
