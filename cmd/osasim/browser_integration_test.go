//go:build integration

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

func TestIntegrationReportInBrowser(t *testing.T) {
	const name = `<script>document.title="run"</script><img src="x.png">`
	dir := t.TempDir()
	scenario := filepath.Join(dir, "s.yaml")
	check(t, os.WriteFile(scenario, []byte("name: '"+name+"'\nrun: {precision: 0.05}\nsweep: {mac.control: [dcc, "+
		"hcc], pu.activity: [0.1, 0.3, 0.5]}"), 0o600))
	succeed(t, "run", scenario, "--out", filepath.Join(dir, "out"))
	page := "file://" + strings.TrimSpace(stdoutOf(t, "report", filepath.Join(dir, "out"),
		"--y=throughput,connections", "--panels=mac.control"))

	browser, err := exec.LookPath("chromium")
	check(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU)
	for _, flag := range []string{
		"disable-quic", "disable-background-networking", "disable-component-update", "disable-sync",
	} {
		options = append(options, chromedp.Flag(flag, true))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	defer closeBrowser()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	requests, messages := chromedp.Events(ctx, network.RequestWillBeSent), chromedp.Console(ctx)

	for _, width := range []int64{1200, 375} {
		check(t, chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(page)))
		got, err := chromedp.Run(ctx, chromedp.Evaluate[string](`[
			document.querySelector("h1").textContent, document.scripts.length,
			[...document.images].map(i => i.complete && i.naturalWidth > 100 && i.naturalWidth > i.naturalHeight),
			document.documentElement.scrollWidth <= innerWidth].join("|")`))
		check(t, err)
		// On a narrow screen the two panels of a figure stand one above the other.
		if want := fmt.Sprintf("%s|0|%t,%[2]t|true", name, width > 640); got != want {
			t.Errorf("at %d px: got %s, want %s", width, got, want)
		}
	}

	// A message and a request of our own mark the end, and show that both are being heard.
	_, err = chromedp.Run(ctx, chromedp.Evaluate[bool](`console.log("end"), true`))
	check(t, err)
	for m, err := range messages {
		check(t, err)
		if m.Text == "end" {
			break
		}
		t.Errorf("the console says %s", m.Text)
	}
	check(t, chromedp.Do(ctx, chromedp.Navigate(page+"?end")))
	for r, err := range requests {
		check(t, err)
		if r.Request.URL == page+"?end" {
			break
		}
		if url := r.Request.URL; url != page && !strings.HasPrefix(url, "data:") {
			t.Errorf("the page asked for %.100s", url)
		}
	}
}
