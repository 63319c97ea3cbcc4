package units

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
)

// The lengths of print, in points.
var lengths = map[string]float64{"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}

func points(text, bare string, least, most float64, remedy string) (float64, error) {
	if m := number.FindStringSubmatch(strings.TrimSpace(text)); m != nil && m[2] == "" {
		v, _ := strconv.ParseFloat(m[1], 64) // Then it is 0, and out of range.
		v *= lengths[cmp.Or(strings.ToLower(m[3]), bare)]
		if v >= least && v <= most {
			return v, nil
		}
	}
	return 0, errors.New(remedy)
}

// FigureWidth reads a length such as 3.5in or 89mm, and returns points. A bare number is inches.
func FigureWidth(text string) (float64, error) {
	return points(text, "in", 144, 1440, "is not a width; give one from 2in to 20in, such as 3.5in or 89mm")
}

// FontSize reads points.
func FontSize(text string) (float64, error) {
	return points(text, "pt", 4, 24, "is not a font size; give one from 4pt to 24pt")
}
