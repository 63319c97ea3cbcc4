package queue

import (
	"cmp"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// sbatch takes any abbreviation that is not ambiguous.
var memoryOption = regexp.MustCompile(`(?i)(?:^| )--mem(-per-c(?:pu?)?)?[= ](\d+)([kmgt]?)`)

// TaskMemory is the bytes that these arguments of sbatch, or else its variables, ask for. Where they ask for none, or
// for a whole node, only the task can tell, and it is infinite.
func TaskMemory(arguments []string, cpus int) float64 {
	text := "--mem-per-cpu=" + os.Getenv("SBATCH_MEM_PER_CPU") + " --mem=" + os.Getenv("SBATCH_MEM_PER_NODE") + " " +
		strings.Join(arguments, " ")
	bytes := 0.0
	for _, m := range memoryOption.FindAllStringSubmatch(text, -1) {
		n, _ := strconv.ParseFloat(m[2], 64) // It is all digits.
		bytes = n * math.Pow(1024, float64(1+strings.Index("kmgt", cmp.Or(strings.ToLower(m[3]), "m"))))
		if m[1] != "" {
			bytes *= float64(cpus)
		}
	}
	return cmp.Or(bytes, math.Inf(1))
}
