// Package textio reads text files in the forms in which people save them.
package textio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var archives = []struct{ magic, name string }{
	{"PK\x03\x04", "a zip archive or an Excel workbook"}, {"\xd0\xcf\x11\xe0", "an Excel workbook"},
	{"BZh9", "compressed with bzip2"}, {"\xfd7zXZ", "compressed with xz"}, {"\x28\xb5\x2f\xfd", "compressed with zstd"},
}

// NewReader undoes gzip, UTF-16 and UTF-32, and drops a byte-order mark. Text in
// a one-byte encoding passes through: see [UTF8].
func NewReader(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	head, _ := in.Peek(512) // A failure shows again on the first read.
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("the gzip header is damaged: %w", err)
		}
		in = bufio.NewReader(unzipped)
		head, _ = in.Peek(512)
	}
	for _, a := range archives {
		if bytes.HasPrefix(head, []byte(a.magic)) {
			return nil, fmt.Errorf("the file is %s; save it as plain or gzipped text", a.name)
		}
	}
	if wide := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(in), nil
	}
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		_, _ = in.Discard(3) // They were just peeked at.
	}
	return in, nil
}

// wideEncoding goes by the byte-order mark, or by the zero bytes of ASCII letters.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch mark := string(head[:4]); {
	case mark == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case mark == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case mark[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mark[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// UTF8 keeps what is valid UTF-8 in text, and reads any other byte as Windows-1252.
func UTF8(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}

// Shorten cuts text to at most 60 characters.
func Shorten(text string) string {
	if runes := []rune(text); len(runes) > 60 {
		return string(runes[:57]) + "..."
	}
	return text
}

// Quote quotes text for a message, and shortens it if it is long.
func Quote(text string) string { return fmt.Sprintf("%q", Shorten(text)) }

// Inert puts an apostrophe before text that a spreadsheet would run as a formula.
func Inert(text string) string {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + text
	}
	return text
}
