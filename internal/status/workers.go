package status

import (
	"fmt"
	"strings"

	"github.com/bpida/bpida/internal/charts"
	"github.com/bpida/bpida/internal/phrases"
	"github.com/bpida/bpida/runtime/cluster"
)

// Workers describes those of a cluster, which come fastest first, on one line. It is empty if there are none.
func Workers(members []cluster.Member) string {
	var rates, parts []string
	var total float64
	preparing, refused := 0, 0
	for _, m := range members {
		switch {
		case m.Ready:
			total += m.Rate
			rates = append(rates, m.Host+" "+rate(m.Rate))
		case m.Refused:
			refused++
		default:
			preparing++
		}
	}
	if rates != nil {
		count := phrases.Plural(uint64(len(rates)), "worker")
		parts = append(parts, fmt.Sprintf("%s, %s (%s)", count, rate(total), strings.Join(ends(rates), ", ")))
	}
	if preparing > 0 {
		parts = append(parts, phrases.Plural(uint64(preparing), "worker")+" getting ready")
	}
	if refused > 0 {
		parts = append(parts, phrases.Plural(uint64(refused), "worker")+" turned away")
	}
	return strings.Join(parts, ", ")
}

func rate(nodes float64) string { return charts.Count(nodes) + "/s" }

// ends shortens a long list to its first and last few.
func ends(list []string) []string {
	const each = 3
	if len(list) <= 2*each+1 {
		return list
	}
	return append(append(list[:each:each], "..."), list[len(list)-each:]...)
}
