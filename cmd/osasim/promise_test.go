package main

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var promise = flag.Bool("promise", false, "add the names that are new to testdata/promised.txt")

// exported lists a file's exported names, with fields and methods under their type.
func exported(file *ast.File) (names []string) {
	add := func(owner string, idents ...*ast.Ident) {
		for _, ident := range idents {
			if ident.IsExported() && (owner == "" || ast.IsExported(owner)) {
				names = append(names, strings.TrimPrefix(owner+"."+ident.Name, "."))
			}
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			owner := ""
			if n.Recv != nil {
				for part := range ast.Preorder(n.Recv.List[0].Type) {
					if ident, ok := part.(*ast.Ident); ok && owner == "" {
						owner = ident.Name
					}
				}
			}
			add(owner, n.Name)
		case *ast.ValueSpec:
			add("", n.Names...)
		case *ast.TypeSpec:
			add("", n.Name)
			for part := range ast.Preorder(n.Type) {
				if field, ok := part.(*ast.Field); ok {
					add(n.Name.Name, field.Names...)
				}
			}
		default:
			return true
		}
		return false
	})
	return names
}

func TestPromisedNamesRemain(t *testing.T) {
	var now []string
	check(t, fs.WalkDir(os.DirFS("../.."), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{"internal", "cmd", "bench", ".git"}, d.Name()) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, 0)
		for _, name := range exported(file) {
			now = append(now, filepath.ToSlash(filepath.Dir(path))+"."+name)
		}
		return err
	}))
	for _, cmd := range (&app{stderr: new(console)}).root().Commands() {
		now = append(now, "osasim "+cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) { now = append(now, "osasim "+cmd.Name()+" --"+f.Name) })
	}
	promised := strings.FieldsFunc(readText(t, "testdata/promised.txt"), func(r rune) bool { return r == '\n' })
	for _, name := range promised {
		if !slices.Contains(now, name) {
			t.Errorf("%s was released, and must keep working", name)
		}
	}
	if added := slices.DeleteFunc(now, func(name string) bool { return slices.Contains(promised, name) }); *promise {
		check(t, os.WriteFile("testdata/promised.txt", []byte(strings.Join(slices.Sorted(slices.Values(append(promised, added...))), "\n")+"\n"), 0o600))
	} else if len(added) > 0 {
		t.Errorf("%q would become promises; unexport them, or run this test with -promise", added)
	}
}
