package textio

import "testing"

func TestWordsForCmd(t *testing.T) {
	for word, want := range map[string]string{
		`C:\runs\night`: `C:\runs\night`, "delay<=1s": `"delay<=1s"`, "": `""`, `my dir\`: `"my dir\\"`,
		"5%": `"5"^%`, `a "b" & c`: `"a "\^""b"\^"" & c"`, "it's": `"it's"`,
	} {
		if got := cmdWords(SplitShellWords(ShellWords(word))); got != want {
			t.Errorf("%s gives %s, want %s", word, got, want)
		}
	}
}
