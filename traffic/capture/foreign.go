package capture

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	asTable = "save it as a CSV or .npy file with a row per instant and a column per channel"
	fromIQ  = "raw IQ samples hold no levels yet; take the power of each stretch, as in " +
		"10*log10(mean(abs(x).reshape(-1, 1024)**2, axis=1)) with NumPy, and " + asTable
)

var (
	iqEndings = strings.Fields(".iq .cfile .cf32 .cf64 .fc32 .cu8 .cs8 .cs16 .sc16 .ci16 .complex")
	jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*([\[{"]|[-\d.eE+]+\s*[,\]]))`)
	magics    = []struct{ magic, refusal string }{
		{"MATLAB ", "this is a MATLAB file; load it, and use writematrix(levels, 'levels.csv') with a row per instant"},
		{"\x89HDF", "this is an HDF5 file; read the dataset with h5py, and " + asTable},
		{"PAR1", "this is a Parquet file; read it with pandas, and " + asTable},
		{"RIFF", "this is a WAV file, and " + fromIQ},
		{"\x80\x04\x95", "this is a Python pickle; load it, and " + asTable},
	}
)

// refuseByName knows the formats that have no mark of their own.
func refuseByName(name string) error {
	switch ending := strings.ToLower(filepath.Ext(strings.TrimSuffix(name, ".gz"))); {
	case strings.HasPrefix(ending, ".sigmf"):
		return errors.New("this is a SigMF recording, of JSON metadata and IQ data, and " + fromIQ)
	case slices.Contains(iqEndings, ending):
		return errors.New(fromIQ)
	case ending == ".npz":
		return errors.New("this is a zip of NumPy arrays; unzip it, and give the .npy file that holds the levels")
	}
	return nil
}

// refuseByContent takes the start of a file that is neither compressed nor NumPy's.
func refuseByContent(head []byte) error {
	for _, m := range magics {
		if bytes.HasPrefix(head, []byte(m.magic)) {
			return errors.New(m.refusal)
		}
	}
	if jsonStart.Match(head) {
		if bytes.Contains(head, []byte(`"core:`)) {
			return refuseByName(".sigmf")
		}
		return errors.New("this is JSON; take the levels out with jq or pandas, and " + asTable)
	}
	odd := 0
	for _, r := range string(head) {
		if r == utf8.RuneError || r == 0x7f || r < ' ' && !unicode.IsSpace(r) {
			odd++
		}
	}
	text := bytes.TrimRight(head, "\x00")
	if bytes.IndexByte(text, 0) >= 0 || len(text) > 64 && odd > len(head)/4 && len(text) == len(head) {
		return errors.New("this is binary data, not text. If it is from a radio, " + fromIQ)
	}
	return nil
}
